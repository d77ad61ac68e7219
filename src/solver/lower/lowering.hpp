// Restates rules as plain dependences, once, so that no method has to know them.
#pragma once

#include <optional>
#include <string>

#include "loopfold/problem.hpp"
#include "solver/core/budget.hpp"

namespace loopfold::solving {

struct Lowered {
  /// It has the same schedules, and its first dependences are the original's. It has no clock, and
  /// a file with named registers has as its capacity those that some value may take. A forwarded
  /// dependence has the least latency that it allows, so a search must consult the original.
  Problem problem;
  /// Why it has no schedule, if lowering showed that.
  std::string contradiction;
  /// False if the budget ended first. It then has further schedules, and serves only for bounds.
  bool is_complete = true;
};

/// Absent if there is nothing to lower.
std::optional<Lowered> lower(const Problem& problem, Budget& budget);

}  // namespace loopfold::solving
