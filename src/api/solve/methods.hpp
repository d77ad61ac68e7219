#pragma once

#include "solver/core/method.hpp"
#include "solver/graph/loop.hpp"

namespace loopfold::solving {

/// Runs the method that the task's options name.
void run_method(const Task& task, const Loop& loop);

}  // namespace loopfold::solving
