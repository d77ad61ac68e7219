// Processor models often list resources that say nothing new: one that is held whenever another is,
// and never fuller.
#pragma once

#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::bounds {

/// Per resource: true if keeping the capacities of those marked false keeps its capacity too.
std::vector<bool> dominated_resources(const Problem& problem);

}  // namespace loopfold::bounds
