// The Lagrangian dual of the direct+ model at one II, by subgradient steps with the deflection of
// Camerini, Fratta and Maffioli. Its limit is the value of the linear relaxation.
#pragma once

#include <vector>

#include "solver/core/method.hpp"

namespace loopfold::lagrangian {

struct Dual {
  Relaxed relaxed = {};
  /// Of the cut that gave the bound: they keep the dependences and limits. Empty if refuted.
  std::vector<Time> starts = {};
};

/// Throws `Error` if the graph, which has a node per operation and cycle, would be too large.
Dual solve_dual(const Problem& problem, Time ii, Objective objective, Budget& budget);

}  // namespace loopfold::lagrangian
