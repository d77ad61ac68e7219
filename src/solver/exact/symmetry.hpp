// Orders nodes that could trade places, so that the search tries only one of the ways.
// Both functions keep a best schedule for the matrix's target and for every lower one, and
// return false if that shows there is none. They apply to one II only.
#pragma once

#include "solver/core/budget.hpp"
#include "solver/exact/distance_matrix.hpp"

namespace loopfold::exact {

/// Of two tasks of one kind, the first starts no later if everything that must precede it must
/// precede the second by as much, and everything that must follow the second must follow it.
bool order_by_dominance(const Workload& workload, DistanceMatrix& matrix, Budget& budget);

/// Finds copies of whole subgraphs, as unrolling makes them, and orders the copies.
bool order_copies(const Workload& workload, DistanceMatrix& matrix, Budget& budget);

}  // namespace loopfold::exact
