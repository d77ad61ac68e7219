#pragma once

#include "solver/core/method.hpp"
#include "solver/graph/digraph.hpp"

namespace loopfold::solving {

/// Runs the method that the task's options name.
void run_method(const Task& task, const graph::Digraph& graph);

}  // namespace loopfold::solving
