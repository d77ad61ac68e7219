// Iterative modulo scheduling (Rau, MICRO 1994).
#pragma once

#include "solver/core/method.hpp"
#include "solver/graph/digraph.hpp"
#include "solver/heuristics/placement.hpp"

namespace loopfold::heuristics {

/// Whether some register file has a capacity.
bool limits_registers(const Problem& problem);
/// Whether the objective or a capacity is about registers.
bool registers_matter(const Task& task);

enum class Priority {
  height,  ///< Rau's: the longest path to the end comes first.
  bulk,    ///< Height, after a head start for what fits least easily and what leads to it.
  given,   ///< The caller fills in the urgency.
};

Guide make_guide(const Problem& problem, const graph::Digraph& graph, Time ii, Priority priority,
                 Budget& budget);

/// Tries one II. Where registers matter, a second pass holds operations back to the starts of the
/// shortest lifetimes, and likewise for the fewest stalls. True if the incumbent took the schedule.
bool try_ims(const Task& task, const graph::Digraph& graph, Time ii);

/// The same, and if the best schedule then has this II, bounds the objective there.
bool try_ims_and_bound(const Task& task, const graph::Digraph& graph, Time ii);

/// Without a schedule so far, tries an II with so much room that the pass is quick.
void try_roomy_ims(const Task& task, const graph::Digraph& graph);

/// Tries rising IIs until one has a schedule, and offers it to the incumbent.
void run_ims(const Task& task, const graph::Digraph& graph);
void run_ims(const Task& task);

}  // namespace loopfold::heuristics
