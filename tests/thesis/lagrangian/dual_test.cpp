#include "thesis/lagrangian/dual.hpp"

#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "loopfold/error.hpp"
#include "loopfold/solve.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"
#include "support/paths.hpp"
#include "support/random_problem.hpp"

namespace loopfold::lagrangian {
namespace {

Problem independent_loads(int loads) {
  Problem problem{.resources = {{"port", 1}}};
  for (int load = 0; load < loads; ++load) {
    problem.add_operation({.name = "load" + std::to_string(load), .uses = {Use{}}});
  }
  return problem;
}

TEST(LagrangianBound, NeverPassesTheLinearRelaxationOrTheOptimumAndComesClose) {
  testing::Features features = testing::all_features;
  features.alternatives = features.registers = false;
  double lagrangian_gain = 0;
  double linear_gain = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const Problem problem = testing::random_problem(seed, features);
    SCOPED_TRACE(testing::describe(problem));
    Options options{.objective = testing::random_objective(seed, features),
                    .formulation = Formulation::direct_plus,
                    .effort = 10'000};
    const Time least = bound(problem, BoundMethod::mii, options).ii_lower_bound;
    for (Time ii = least; ii <= least + 1; ++ii) {
      const Bound ours = bound(problem, BoundMethod::lagrangian, options, ii);
      const Bound linear = bound(problem, BoundMethod::lp, options, ii);
      const testing::Optimum optimum = testing::enumerate(problem, options.objective, ii);
      ASSERT_EQ(ours.feasible, linear.feasible) << "at II " << ii;
      if (optimum.feasible()) {
        ASSERT_LE(ours.objective_lower_bound.value(), optimum.objective_value);
      }
      if (linear.objective_lower_bound) {
        ASSERT_LE(*ours.objective_lower_bound, *linear.objective_lower_bound + 1e-5);
        options.effort = 0;
        const Bound unpriced = bound(problem, BoundMethod::lagrangian, options, ii);
        options.effort = 10'000;
        lagrangian_gain += *ours.objective_lower_bound - *unpriced.objective_lower_bound;
        linear_gain += *linear.objective_lower_bound - *unpriced.objective_lower_bound;
      }
    }
  }
  EXPECT_GT(linear_gain, 50);
  EXPECT_GT(lagrangian_gain, 0.97 * linear_gain);
}

TEST(LagrangianBound, PricesRefuteAnIiThatDependencesAndTotalDemandAllow) {
  // At II 4 the length leaves the four loads three slots.
  Problem problem = independent_loads(4);
  problem.limits.max_length = 3;
  Budget budget;
  EXPECT_TRUE(solve_dual(problem, 4, Objective::none, budget).relaxed.refuted);
  problem.limits.max_length = 4;
  EXPECT_FALSE(solve_dual(problem, 4, Objective::none, budget).relaxed.refuted);
}

TEST(LagrangianBound, StaysExactWithTheLargestNumbers) {
  constexpr std::int64_t huge = 1'000'000'000;
  Problem problem = independent_loads(4);
  problem.resources[0].capacity = huge;
  for (Operation& operation : problem.operations) {
    operation.weight = operation.uses[0].amount = huge;
  }
  const auto value = [&](Objective objective) {
    return *bound(problem, BoundMethod::lagrangian, {.objective = objective}).objective_lower_bound;
  };
  EXPECT_LE(value(Objective::weighted), 6.0 * huge);
  EXPECT_GE(value(Objective::weighted), 5.9 * huge);
  problem.add_dependence({0, 1, huge});
  EXPECT_LE(value(Objective::length), huge + 1.5);
  EXPECT_GE(value(Objective::length), huge + 1.4);
}

TEST(LagrangianBound, RefusesAHugeGraphAndSaysWhenItWasCutShort) {
  Problem problem = independent_loads(4);
  EXPECT_FALSE(bound(problem, BoundMethod::lagrangian, {.effort = 0}).complete);
  problem.limits.min_ii = 1'000'000'000;
  EXPECT_THROW(bound(problem, BoundMethod::lagrangian), Error);
}

TEST(LagrangianBound, IsWithinThreePercentOfTheLinearRelaxationOnRealLoops) {
  const auto folder = testing::data_folder();
  if (!folder) {
    GTEST_SKIP() << "the real loops are absent; set LOOPFOLD_DATA";
  }
  const std::vector<std::pair<std::string, double>> relaxations = {
      {"easy_1", 25},      {"easy_2", 10.406}, {"easy_5", 9.96},   {"easy_6", 7.8},
      {"hard_1", 29.5},    {"hard_2", 31.5},   {"hard_3", 16.974}, {"hard_9", 15.25},
      {"hard_10", 17.240}, {"hard_11", 15.203}};
  for (const auto& [name, linear] : relaxations) {
    const Problem problem = read_problem(*folder / "st200" / (name + ".dzn"));
    const Bound ours = bound(problem, BoundMethod::lagrangian, {.effort = 400});
    EXPECT_LE(ours.objective_lower_bound.value(), linear + 0.001) << name;
    EXPECT_GE(ours.objective_lower_bound.value(), 0.97 * linear) << name;
  }
}

}  // namespace
}  // namespace loopfold::lagrangian
