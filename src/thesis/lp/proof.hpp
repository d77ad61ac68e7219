// Turns a solver's duals into a proof. Any multipliers on the rows give a lower bound: move the
// weighted rows into the objective and put each column at its cheaper end. With the multipliers
// rounded to integers that sum is exact, so poor duals can weaken the bound but never falsify it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/core/arithmetic.hpp"
#include "thesis/lp/model.hpp"

namespace loopfold::lp {

/// Per row, in units of `2^-shift`, and at most 2^40.
struct Multipliers {
  std::vector<std::int64_t> values = {};
  int shift = 0;
};

/// Rounds the duals, and drops those that lean on a side that their row lacks.
Multipliers exact_multipliers(const Model& model, std::span<const double> duals);

enum class Costs {
  counted,
  ignored,  ///< A positive bound then shows that the model has no solution.
};

/// In the multipliers' units. Every column is bounded, and no term or cost can exceed 2^53.
Wide dual_bound(const Model& model, const Multipliers& multipliers, Costs costs);

/// A bound in those units, as a bound on an objective that takes whole values. It is rounded to
/// six decimals, which never carries it past the next whole number.
double to_objective_bound(Wide bound, const Multipliers& multipliers);

}  // namespace loopfold::lp
