// What `solve` and `bound` hand to a method, and what a relaxation hands back.
#pragma once

#include <functional>

#include "solver/core/budget.hpp"
#include "solver/core/incumbent.hpp"

namespace loopfold {

/// The problem is valid, has an operation, carries the narrowed limits and uses only features that
/// the method supports. The incumbent already holds the classic bounds and is not closed.
struct Task {
  const Problem& problem;
  const Options& options;
  Budget& budget;
  Incumbent& incumbent;
};

/// What a relaxation proved at one II.
struct Relaxed {
  bool refuted = false;
  double objective_bound = 0;  ///< Valid even when incomplete.
  bool complete = true;        ///< False when the budget ended first.
};

/// Called with rising IIs, so it may keep what it learnt at the earlier ones.
using Relaxation = std::function<Relaxed(Time ii)>;

}  // namespace loopfold
