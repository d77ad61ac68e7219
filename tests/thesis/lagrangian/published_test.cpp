// The published dual, and the published heuristics that fix the stages first.
#include <gtest/gtest.h>

#include <vector>

#include "thesis/ilp/helpers.hpp"
#include "thesis/lp/branch_and_cut.hpp"

namespace loopfold::lagrangian {
namespace {

TEST(PublishedDual, ApproachesTheLinearRelaxationFromBelow) {
  int raised = 0;
  for (int seed = 0; seed < 200; ++seed) {
    const ilp::Sample sample(seed);
    Options options = sample.with(Formulation::decomp_plus);
    const Bound linear = bound(sample.problem, BoundMethod::lp, options);
    options.published = true;
    const Bound dual = bound(sample.problem, BoundMethod::lagrangian, options);
    ASSERT_LE(dual.ii_lower_bound, linear.ii_lower_bound) << sample.describe();
    if (dual.ii_lower_bound == linear.ii_lower_bound && linear.objective_lower_bound) {
      ASSERT_LE(dual.objective_lower_bound.value(), *linear.objective_lower_bound + 1e-5)
          << sample.describe();
      options.effort = 0;  // No step is taken, which leaves the bound of the earliest starts.
      const Bound first =
          bound(sample.problem, BoundMethod::lagrangian, options, dual.ii_lower_bound);
      raised += dual.objective_lower_bound > first.objective_lower_bound ? 1 : 0;
    }
  }
  EXPECT_GT(raised, 15);
}

TEST(PublishedDual, StopsAfterFifteenStepsWithoutGain) {
  // The earliest schedule is optimal, so neither Proposition 1 nor the length can gain anything.
  Problem problem = ilp::chain(2, 1);
  problem.limits.min_ii = 3;
  const Bound dual = bound(problem, BoundMethod::lagrangian, {.published = true, .stats = true});
  EXPECT_EQ(dual.statistics->iterations, 2 * (1 + 15));
}

TEST(PublishedHeuristics, NeverBeatEnumerationAndMostlyMeetItsII) {
  std::vector<Method> methods = {Method::dsp};
  if (lp::has_cbc) {
    methods.insert(methods.end(), {Method::hybrid, Method::lagrangian});
  }
  for (const Method method : methods) {
    int feasible = 0;
    int least = 0;
    for (int seed = 0; seed < 150; ++seed) {
      const ilp::Sample sample(seed);
      Options options = sample.options;
      options.method = method;
      options.retiming = static_cast<Retiming>(seed / 2 % 4);
      options.published = true;
      const testing::Optimum best = testing::enumerate(sample.problem, options.objective);
      const Result result = solve(sample.problem, options);
      ASSERT_FALSE(result.rests_on_floating_point);
      if (best.feasible()) {
        ASSERT_LE(result.ii_lower_bound, best.ii) << sample.describe();
        ++feasible;
      }
      if (result.schedule) {
        ASSERT_GE(result.schedule->ii, best.ii) << sample.describe();
        least += result.schedule->ii == best.ii ? 1 : 0;
      }
      if (result.status == Status::optimal || result.status == Status::infeasible) {
        ASSERT_EQ(result.status, best.status) << sample.describe();
        ASSERT_EQ(result.objective_value, best.objective_value) << sample.describe();
      }
    }
    EXPECT_GT(least, feasible / 3) << to_string(method);
  }
}

TEST(PublishedHeuristics, TheHybridTriesEveryIIFromTheMii) {
  if (!lp::has_cbc) {
    GTEST_SKIP() << "built without CBC";
  }
  // Six operations that each take three of five units: the MII is 4, and no two share a slot.
  Problem problem = ilp::chain(6, 0);
  problem.resources[0].capacity = 5;
  for (Operation& operation : problem.operations) {
    operation.uses[0].amount = 3;
  }
  const Result result =
      solve(problem, {.method = Method::hybrid, .published = true, .stats = true});
  EXPECT_EQ(result.schedule.value().ii, 6);
  EXPECT_EQ(result.ii_lower_bound, 4);
  EXPECT_EQ(result.statistics->integer_programs, 3);
}

}  // namespace
}  // namespace loopfold::lagrangian
