// Integer programs, solved by CBC. Solutions and the root's bound are checked in integers. That a
// finished search tree hides nothing better is only CBC's word, so it never raises the bound.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/core/budget.hpp"
#include "thesis/lp/model.hpp"

namespace loopfold::lp {

inline constexpr bool has_cbc = LOOPFOLD_WITH_CBC != 0;

struct IntegerGoal {
  std::int64_t below = infinity;  ///< Only solutions that cost less are wanted.
  bool first_only = false;
  std::uint64_t seed = 0;
};

struct IntegerAnswer {
  std::optional<std::vector<std::int64_t>> values = {};
  /// Proven: no solution costs less. It is `below` if the root leaves none that is wanted.
  std::int64_t bound = 0;
  /// A claim, proven only if `bound` bears it out: `values` is optimal or, if absent, none that is
  /// wanted exists.
  bool finished = false;
};

/// All columns are taken as integer. They are bounded, and the objective is never negative. Without
/// CBC, only the root is solved.
IntegerAnswer solve_integer(const Model& model, const IntegerGoal& goal, Budget& budget);

}  // namespace loopfold::lp
