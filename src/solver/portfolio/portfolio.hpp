// Runs workers with different tactics, in turns of equal work. They share bounds and schedules
// only between turns and in a fixed order, so that an effort gives the same result every time.
#pragma once

#include "solver/core/method.hpp"
#include "solver/exact/machine.hpp"
#include "solver/graph/digraph.hpp"

namespace loopfold::solving {

/// Until the incumbent is closed, the budget ends, or no worker can get any further.
void run_portfolio(const Task& task, const graph::Digraph& graph, const exact::Machine& machine);

}  // namespace loopfold::solving
