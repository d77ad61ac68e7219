// The default method. Cheap steps come first, and it stops the moment the bounds meet.
#pragma once

#include <memory>

#include "solver/driver/call.hpp"
#include "solver/driver/turns.hpp"

namespace loopfold::solving {

/// The call's incumbent is not closed. The steps before the turns come in the first one, and none
/// of them takes much more than `longest_step` ticks.
std::unique_ptr<Search> start_automatic(Call& call, std::int64_t longest_step);

/// A share of the whole budget, not of what is left, so that the clock does not steer the search.
std::int64_t longest_step(const Options& options);

}  // namespace loopfold::solving
