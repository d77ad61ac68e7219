// The searches of `auto`, in turns of growing length, on one thread or several. Turns are measured
// in work and threads meet only between them, so the result does not depend on the clock.
#pragma once

#include <optional>

#include "solver/portfolio/member.hpp"

namespace loopfold::solving {

/// `first` takes the turns until they are long enough for threads, and none after the call.
void run_portfolio(const Task& task, const Loop& loop, const std::optional<Certificate>& packing,
                   Member& first);

}  // namespace loopfold::solving
