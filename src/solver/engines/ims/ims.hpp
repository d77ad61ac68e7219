// Iterative modulo scheduling (Rau, MICRO 1994).
#pragma once

#include "solver/core/method.hpp"
#include "solver/engines/ims/placement.hpp"
#include "solver/graph/digraph.hpp"

namespace loopfold::ims {

/// Whether some register file has a capacity.
bool limits_registers(const Problem& problem);
/// Whether the objective or a capacity is about registers.
bool registers_matter(const Task& task);

enum class Priority {
  height,  ///< Rau's: the longest path to the end comes first.
  bulk,    ///< Height, after a head start for what fits least easily and what leads to it.
};

Guide make_guide(const Problem& problem, const graph::Digraph& graph, Time ii, Priority priority,
                 Budget& budget);

/// One pass at the least II, with a bound on the objective if it succeeds. A very large loop gets
/// up to `ticks` to climb from there, and one that is slow to solve gets some schedule at a roomy
/// II.
void place_at_least_ii(const Task& task, const graph::Digraph& graph, std::int64_t ticks);

/// Tries rising IIs until one has a schedule, and offers it to the incumbent.
void run_ims(const Task& task, const graph::Digraph& graph);
void run_ims(const Task& task);

}  // namespace loopfold::ims
