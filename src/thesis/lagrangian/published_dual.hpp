// The Lagrangian dual as the thesis solves it (Ayala 2011, section 4.3.2): a graph of the whole
// horizon with every dependence, and its own subgradient steps.
#pragma once

#include "thesis/lagrangian/dual.hpp"

namespace loopfold::lagrangian {

/// Throws like `solve_dual`.
Dual solve_published_dual(const Problem& problem, Time ii, Objective objective, Budget& budget);

}  // namespace loopfold::lagrangian
