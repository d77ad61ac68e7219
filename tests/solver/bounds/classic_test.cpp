#include <gtest/gtest.h>

#include <algorithm>

#include "solver/bounds/head_tail.hpp"
#include "solver/bounds/horizon.hpp"
#include "solver/bounds/objective.hpp"
#include "solver/bounds/recurrence.hpp"
#include "solver/bounds/resource.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"
#include "support/random_problem.hpp"

namespace loopfold::bounds {
namespace {

Problem without_ii_limits(std::uint64_t seed) {
  Problem problem = testing::random_problem(seed, testing::all_features);
  problem.limits.min_ii = problem.limits.max_ii = std::nullopt;
  return problem;
}

TEST(Recurrence, IsTheLeastIIOfTheDependencesAlone) {
  for (int seed = 0; seed < 1000; ++seed) {
    const Problem full = without_ii_limits(seed);
    Problem problem{.dependences = full.dependences};
    for (const Operation& operation : full.operations) {
      problem.add_operation({operation.name});
    }
    const testing::Optimum optimum = testing::enumerate(problem, Objective::none);
    const Time bound = recurrence_bound(problem, graph::Digraph(problem)).ii_bound;
    ASSERT_EQ(std::max<Time>(bound, 1), optimum.feasible() ? optimum.ii : infinity)
        << testing::describe(problem);
  }
}

TEST(Recurrence, ALongChainOfCarriedDependencesNeedsNoRecursion) {
  constexpr int size = 100'000;
  Problem problem;
  problem.operations.resize(size);
  for (int op = 0; op < size; ++op) {
    problem.add_dependence({(op + 1) % size, op, 1'000'000'000, 3});
  }
  const Certificate circuit = recurrence_bound(problem, graph::Digraph(problem));
  EXPECT_EQ(circuit.ii_bound, 333'333'334);
  EXPECT_EQ(count(circuit.dependences), size);
}

TEST(ResourceBound, CountsAGroupOfUnitsAsOneResource) {
  Problem problem{.resources = {{"p0", 1}, {"p1", 1}}};
  for (int op = 0; op < 5; ++op) {
    problem.add_operation({.name = "", .alternatives = {{{0}}, {{1}}}});
  }
  const Certificate group = resource_bound(problem);
  EXPECT_EQ(group.ii_bound, 3);
  EXPECT_EQ(group.resources, (std::vector{0, 1}));
}

TEST(HeadTail, ServesTheLongestTailFirst) {
  const std::vector<Job> jobs{{0, 0, 4}, {1, 5, 2}, {1, 3, 1}};
  EXPECT_EQ(HeadTailBound()(jobs, 1), 8);
  EXPECT_EQ(HeadTailBound()(jobs, 2), 7);
}

TEST(HeadTail, ManyJobsWaitAtOnce) {
  constexpr int size = 300'000;
  std::vector<Job> jobs;
  for (int job = 0; job < size; ++job) {
    jobs.push_back({0, 2 * Time{size - job}, 3});
  }
  EXPECT_EQ(HeadTailBound()(jobs, 1), 3 * size + 2);
}

TEST(ClassicBounds, EveryOperationMayHaveAUnitAndARegisterFileOfItsOwn) {
  constexpr int size = 50'000;
  Problem problem;
  for (int op = 0; op < size; ++op) {
    problem.add_resource({"", 1});
    problem.add_register_file({});
    problem.add_operation({.name = "",
                           .alternatives = {{{op, 1, 0, 1 + op}}, {{op, 2, 0, 1 + op}}},
                           .result = Value{op}});
    problem.add_dependence({op, op, 1, 2});
  }
  EXPECT_EQ(resource_bound(problem).ii_bound, size);
  EXPECT_EQ(objective_bound(problem, graph::Digraph(problem), size, Objective::registers),
            2 * size);
}

TEST(ClassicBounds, AnAlternativesDemandMayPass64Bits) {
  constexpr std::int64_t billion = 1'000'000'000;
  const std::vector<Use> uses(10, {0, billion, 0, billion});
  const Problem problem{.resources = {{"unit", billion}},
                        .operations = {{.name = "a", .alternatives = {uses, uses}}}};
  EXPECT_EQ(resource_bound(problem).ii_bound, 10 * billion);
}

TEST(ClassicBounds, NoneExceedsTheOptimum) {
  int tight = 0;
  for (int seed = 0; seed < 2000; ++seed) {
    const Problem problem = without_ii_limits(seed);
    const Objective objective = testing::random_objective(seed);
    const testing::Optimum optimum = testing::enumerate(problem, objective);
    if (optimum.feasible()) {
      const auto bound = objective_bound(problem, graph::Digraph(problem), optimum.ii, objective);
      ASSERT_LE(bound, optimum.objective_value) << testing::describe(problem);
      ASSERT_LE(resource_bound(problem).ii_bound, optimum.ii) << testing::describe(problem);
      ASSERT_LE(optimum.ii, last_useful_ii(NormalForm(problem), problem))
          << testing::describe(problem);
      tight += bound > 0 && bound == optimum.objective_value ? 1 : 0;
    }
  }
  EXPECT_GT(tight, 300);
}

TEST(Horizon, LeavesABestScheduleAndMonotoneMeansMonotone) {
  for (int seed = 0; seed < 1000; ++seed) {
    Problem problem = without_ii_limits(seed);
    for (RegisterFile& file : problem.register_files) {
      file.capacity = seed % 2 == 0 ? std::nullopt : file.capacity;
    }
    const testing::Optimum optimum = testing::enumerate(problem, Objective::weighted);
    if (optimum.feasible() && feasibility_is_monotone(NormalForm(problem))) {
      ASSERT_TRUE(testing::enumerate(problem, Objective::none, optimum.ii + 1).feasible())
          << testing::describe(problem);
    }
    if (optimum.feasible() && seed % 2 == 0) {
      // With every duration 0, the length is the last start.
      problem.limits.max_length = last_useful_start(problem, optimum.ii);
      std::ranges::for_each(problem.operations, [](Operation& op) { op.duration = 0; });
      const testing::Optimum within = testing::enumerate(problem, Objective::weighted, optimum.ii);
      ASSERT_TRUE(within.feasible() && within.objective_value <= optimum.objective_value)
          << testing::describe(problem);
    }
  }
}

}  // namespace
}  // namespace loopfold::bounds
