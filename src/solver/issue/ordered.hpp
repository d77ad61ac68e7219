// `auto` for a problem with an issue order. The relaxation in whole cycles gives bounds and
// schedules that are nearly right. A local search in positions mends those, and an exact search
// settles what is left.
#pragma once

#include "solver/core/method.hpp"
#include "solver/graph/loop.hpp"

namespace loopfold::issue {

/// The task's problem and `loop` are `stated`, lowered.
void run_ordered(const Task& task, const Loop& loop, const Problem& stated);

}  // namespace loopfold::issue
