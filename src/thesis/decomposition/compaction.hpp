// Resources depend on slots alone, so a schedule may keep its slots and take the earliest stages
// that the dependences allow. This undoes the stages that a retiming added to no purpose.
#pragma once

#include "solver/core/method.hpp"

namespace loopfold::decomposition {

/// Offers the earliest schedules that have these slots, for several choices of the slot that comes
/// first. Some schedule must have them. True if the incumbent took one.
bool offer_compacted(const Task& task, const Schedule& schedule);

}  // namespace loopfold::decomposition
