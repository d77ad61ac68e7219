#include "thesis/lp/proof.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <vector>

#include "solver/core/random.hpp"
#include "thesis/lp/branch_and_cut.hpp"
#include "thesis/lp/relaxation.hpp"

namespace loopfold::lp {
namespace {

/// Minimise x + y with 2x + y >= 2 and x + 3y >= 2. The relaxation has 1.2, at duals 0.4 and 0.2.
Model two_covers() {
  return {
      .columns = {{.upper = 5, .cost = 1}, {.upper = 5, .cost = 1}},
      .rows = {{.terms = {{0, 2}, {1, 1}}, .lower = 2}, {.terms = {{0, 1}, {1, 3}}, .lower = 2}}};
}

double proven_by(const Model& model, const std::vector<double>& duals) {
  const Multipliers multipliers = exact_multipliers(model, duals);
  return to_objective_bound(dual_bound(model, multipliers, Costs::counted), multipliers);
}

TEST(Proof, OptimalDualsProveTheOptimum) { EXPECT_EQ(proven_by(two_covers(), {0.4, 0.2}), 1.2); }

TEST(Proof, NoDualsProveMore) {
  Random random(1);
  const auto any = [&] { return static_cast<double>(random.between(-1000, 1000)) / 1000; };
  for (int trial = 0; trial < 2000; ++trial) {
    EXPECT_LE(proven_by(two_covers(), {any(), any()}), 1.2);
  }
  for (const double wild : {1e300, -1e300, std::nan(""), std::numeric_limits<double>::infinity()}) {
    EXPECT_LE(proven_by(two_covers(), {wild, 0.2}), 1.2);
  }
}

TEST(Proof, RefutesOnlyWhatHasNoSolution) {
  for (const std::int64_t most : {5, 6}) {
    Model model = two_covers();
    model.add_row({.terms = {{0, 5}, {1, 5}}, .upper = most});
    Budget budget;
    Simplex simplex(model);
    const Relaxed relaxed = solve_relaxation(model, simplex, budget);
    EXPECT_TRUE(relaxed.complete);
    EXPECT_EQ(relaxed.refuted, most == 5);
    const Multipliers ray = exact_multipliers(model, simplex.farkas_ray());
    EXPECT_EQ(dual_bound(model, ray, Costs::ignored) > 0, most == 5);
  }
}

TEST(Proof, AnEndedBudgetProvesNothing) {
  Budget whole;
  Budget none = whole.part(0);
  const IntegerAnswer answer = solve_integer(two_covers(), {}, none);
  EXPECT_FALSE(answer.finished);
  EXPECT_EQ(answer.bound, 0);
}

}  // namespace
}  // namespace loopfold::lp
