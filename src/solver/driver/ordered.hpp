// The table of engines for a problem with an issue order. Its relaxation in whole cycles gives
// bounds, and schedules that are nearly right. A local search in positions mends those, and an
// exact search settles what is left.
#pragma once

#include <memory>

#include "solver/driver/call.hpp"
#include "solver/driver/turns.hpp"

namespace loopfold::solving {

std::unique_ptr<Search> start_ordered(Call& call, std::int64_t longest_step);

}  // namespace loopfold::solving
