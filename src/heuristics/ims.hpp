// Iterative modulo scheduling (Rau, MICRO 1994).
#pragma once

#include "core/method.hpp"
#include "graph/digraph.hpp"
#include "heuristics/placement.hpp"

namespace loopfold::heuristics {

/// Rau's guide: the longest path to the end comes first.
Guide height_guide(const Problem& problem, const graph::Digraph& graph, Time ii, Budget& budget);

/// Tries one II. Where registers matter, a second pass holds operations back to the starts of the
/// shortest lifetimes. True if the incumbent took the schedule.
bool try_ims(const Task& task, const graph::Digraph& graph, Time ii);

/// Tries rising IIs until one has a schedule, and offers it to the incumbent.
void run_ims(const Task& task, const graph::Digraph& graph);
void run_ims(const Task& task);

}  // namespace loopfold::heuristics
