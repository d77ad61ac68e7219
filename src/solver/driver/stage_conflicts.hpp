// Stage rules that contradict each other or the dependences, in the user's names.
#pragma once

#include <optional>
#include <string>

#include "solver/graph/loop.hpp"

namespace loopfold::solving {

/// Why no II up to `last_ii` has a schedule, if that is evident. No circuit is positive there.
std::optional<std::string> find_stage_conflict(const Loop& loop, Time last_ii);

}  // namespace loopfold::solving
