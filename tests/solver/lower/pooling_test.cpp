#include "solver/lower/pooling.hpp"

#include <gtest/gtest.h>

#include "loopfold/solve.hpp"
#include "loopfold/verify.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/core/random.hpp"
#include "support/describe.hpp"
#include "support/processor_problem.hpp"

namespace loopfold::units {
namespace {

using testing::describe;

Problem named(Problem problem) {
  for (int op = 0; op < count(problem.operations); ++op) {
    problem.operations[op].name = "o" + std::to_string(op);
  }
  for (int resource = 0; resource < count(problem.resources); ++resource) {
    problem.resources[resource].name = "r" + std::to_string(resource);
  }
  return problem;
}

// Tries every choice of alternatives for these starts.
bool some_choice_fits(const Problem& problem, Schedule schedule, int op = 0) {
  if (op == count(problem.operations)) {
    return verify(problem, schedule).ok();
  }
  for (int mode = 0; mode < std::max(count(problem.operations[op].alternatives), 1); ++mode) {
    schedule.alternatives[op] = mode;
    if (some_choice_fits(problem, schedule, op + 1)) {
      return true;
    }
  }
  return false;
}

TEST(Factors, AProductSplitsAndAnythingElseStaysWhole) {
  const Factors product =
      factorise({{{0}, {2}, {4}}, {{1}, {2}, {4}}, {{0}, {3}, {4}}, {{4}, {3}, {1}}});
  EXPECT_EQ(product.choices, (std::vector<Choice>{{{{0}}, {{1}}}, {{{2}}, {{3}}}, {{{4}}}}));
  EXPECT_EQ(product.alternative_with({1, 1, 0}), 3);
  EXPECT_EQ(product.alternative_with({0, 1, 0}), 2);
  EXPECT_EQ(factorise({{{0}, {2}}, {{1}, {2}}, {{0}, {3}}}).choices.size(), 1);
}

TEST(Pool, ClaimsOnPairsOfThreeUnitsNeedNoChoice) {
  const std::vector<Resource> three(3);
  const Choice any_pair{{{0}, {1}}, {{1}, {2}}, {{0}, {2}}};
  const auto groups = find_groups(three, {0, 1, 2}, {any_pair});
  ASSERT_TRUE(groups);
  ASSERT_EQ(groups->size(), 1);
  EXPECT_EQ(groups->front().capacity / groups->front().demand(any_pair), 1);
}

// One claim takes a row of a square and the other a column: they always meet, but no count shows
// it.
TEST(Pool, IsRefusedWhereCapacitiesWouldNotBeExact) {
  const Choice row{{{0}, {1}}, {{2}, {3}}};
  const Choice column{{{0}, {2}}, {{1}, {3}}};
  EXPECT_FALSE(find_groups(std::vector<Resource>(4), {0, 1, 2, 3}, {row, column}));
}

TEST(Pooling, AcceptsExactlyTheStartsThatSomeChoiceOfUnitsFits) {
  int fitting = 0;
  int overfull = 0;
  for (int seed = 0; seed < 400; ++seed) {
    Problem problem = testing::processor_problem(seed, 4);
    problem.dependences.clear();
    problem.limits = {};
    const std::optional<Pooling> pooling = Pooling::of(problem);
    Random random(seed);
    for (int draw = 0; pooling && draw < 3; ++draw) {
      Schedule schedule{random.between(1, 3), {0, 0, 0, 0}, {0, 0, 0, 0}};
      for (int op = 1; op < 4; ++op) {
        schedule.starts[op] = random.between(0, 3);
      }
      const bool fits = some_choice_fits(problem, schedule);
      ASSERT_EQ(some_choice_fits(named(pooling->problem()), schedule), fits) << describe(problem);
      ++(fits ? fitting : overfull);
    }
  }
  EXPECT_GT(std::min(fitting, overfull), 100);
}

TEST(Pooling, SchedulesTranslateBothWays) {
  int pooled = 0;
  for (int seed = 0; seed < 300; ++seed) {
    const Problem problem = testing::processor_problem(seed, 14);
    const std::optional<Pooling> pooling = Pooling::of(problem);
    const Result placed = solve(problem, {.method = Method::ims, .effort = 10});
    if (pooling && placed.schedule) {
      const Schedule without_units = pooling->pool(*placed.schedule);
      ASSERT_TRUE(verify(named(pooling->problem()), without_units).ok()) << describe(problem);
      ASSERT_TRUE(verify(problem, pooling->assign_units(without_units)).ok()) << describe(problem);
      ++pooled;
    }
  }
  EXPECT_GT(pooled, 50);
}

}  // namespace
}  // namespace loopfold::units
