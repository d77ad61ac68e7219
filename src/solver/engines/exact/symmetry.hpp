// Finds copies of whole subgraphs, as unrolling makes them, and orders the copies, so that the
// search tries only one of the ways in which they could trade places.
#pragma once

#include "solver/core/budget.hpp"
#include "solver/engines/exact/distance_matrix.hpp"

namespace loopfold::exact {

/// Keeps a best schedule at the matrix's II, for its target and for every lower one. False if that
/// shows that there is none.
bool order_copies(const Workload& workload, DistanceMatrix& matrix, Budget& budget);

}  // namespace loopfold::exact
