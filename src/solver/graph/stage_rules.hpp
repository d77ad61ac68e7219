// The stage rules as bounds on the starts at one II.
#pragma once

#include <vector>

#include "solver/graph/path_finder.hpp"

namespace loopfold::graph {

/// Raises the starts as little as the dependences, each `min_stage` and the `same_stage` lists
/// need. False if that does not end, as when a list cannot fit one stage. The finder is of the
/// problem's graph, and the II is at least the recurrence bound.
bool raise_to_stages(const Problem& problem, PathFinder& finder, Time ii,
                     std::vector<Time>& starts);

}  // namespace loopfold::graph
