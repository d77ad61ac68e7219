// Several results, stage rules, named registers, clocks and unrolling, through `solve`.
#include <gtest/gtest.h>

#include "loopfold/error.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/verify.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"
#include "support/random_problem.hpp"

namespace loopfold {
namespace {

void expect_enumerated_answers(const testing::Features& features, int problems) {
  for (int seed = 0; seed < problems; ++seed) {
    const Problem problem = testing::random_problem(seed, features);
    const Objective objective = testing::random_objective(seed, features);
    const testing::Optimum optimum = testing::enumerate(problem, objective);
    const Result result = solve(problem, {.objective = objective, .effort = 2000});
    ASSERT_EQ(result.status, optimum.status) << testing::describe(problem);
    ASSERT_TRUE(verify(problem, result).ok()) << testing::describe(problem);
    if (result.schedule) {
      ASSERT_EQ(std::pair(result.schedule->ii, result.objective_value),
                std::pair(optimum.ii, optimum.objective_value))
          << testing::describe(problem);
    }
  }
}

TEST(Rules, EachAloneEqualsEnumeration) {
  using testing::Features;
  for (const auto rule : {&Features::several_results, &Features::stage_rules,
                          &Features::named_registers, &Features::clock}) {
    Features features{.registers = rule == &Features::several_results, .weights = true};
    features.*rule = true;
    expect_enumerated_answers(features, 400);
  }
}

TEST(Rules, AllMixedEqualEnumeration) { expect_enumerated_answers(testing::all_rules, 1500); }

std::string why_infeasible(const Problem& problem) {
  const Result result = solve(problem, {.effort = 100});
  EXPECT_EQ(result.status, Status::infeasible);
  return result.reason;
}

TEST(Rules, AContradictionIsInfeasibleWithItsCause) {
  const Problem pair{.operations = {{.name = "a"}, {.name = "b"}}, .dependences = {{0, 1, 4}}};

  Problem staged = pair;
  staged.operations[0].min_stage = 2;
  staged.operations[1].max_stage = 1;
  EXPECT_EQ(why_infeasible(staged),
            "operation 'a' has min_stage 2, so by the dependences 'b' is in stage 2 or later, but "
            "its max_stage is 1");
  staged.operations[0].min_stage.reset();
  staged.limits.max_ii = 2;
  EXPECT_EQ(why_infeasible(staged),
            "at an II of at most 2, the dependences keep 'b' from starting before cycle 4, but its "
            "max_stage is 1");

  Problem clocked = pair;
  clocked.clock_period = 2.5;
  clocked.operations[1].delay_in = 2.501;
  EXPECT_EQ(why_infeasible(clocked),
            "operation 'b' has a delay_in of 2.501, but the clock period is 2.5");

  Problem grouped = pair;
  grouped.register_files = {{.name = "v", .registers = {"v0", "v1"}}};
  grouped.operations[0].result = Value{.allowed = {1}};
  grouped.operations[1].result = Value{};
  grouped.register_groups = {{{{0}, {1}}, {{0, 1}}}};
  EXPECT_EQ(
      why_infeasible(grouped),
      "no row of register group 0, with the result of 'a', has registers that its values may take");
}

// Three lifetimes of two cycles in a kernel of three overlap in pairs: two are live at once, but no
// two can share a register.
TEST(Rules, AProofCoversTheAssignmentAndNotJustMaxLive) {
  Problem problem{.register_files = {{"r", 2}}};
  for (int value = 0; value < 3; ++value) {
    const int writer =
        problem.add_operation({.name = "w" + std::to_string(value), .result = Value{}});
    const int reader = problem.add_operation({.name = "r" + std::to_string(value)});
    problem.add_dependence({writer, reader, 2});
  }
  EXPECT_EQ(solve(problem).schedule->ii, 3);
  problem.register_files[0].registers = {"r0", "r1"};
  const Result result = solve(problem, {.effort = 2000});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.schedule->ii, 4);
}

TEST(Rules, AClockThatTheBudgetCannotLowerGivesNoSchedule) {
  Problem chain{.clock_period = 2};
  for (int op = 0; op < 4000; ++op) {
    chain.add_operation({.name = "o" + std::to_string(op), .delay_in = 0.001, .delay_out = 0.001});
    if (op > 0) {
      chain.add_dependence({op - 1, op, 0});
    }
  }
  EXPECT_EQ(solve(chain, {.effort = 2}).status, Status::unknown);
}

TEST(Unrolling, TakesTheLeastIIPerIterationAndTheSmallestFactorAmongEquals) {
  testing::Features features = testing::all_rules;
  features.max_operations = 2;
  int unrolled = 0;
  for (int seed = 0; seed < 500; ++seed) {
    const Problem problem = testing::random_problem(seed, features);
    const Time once = testing::enumerate(problem, Objective::none).ii;
    const testing::Optimum twice = testing::enumerate(unroll(problem, 2));
    const bool gains = twice.feasible() && (once == 0 || twice.ii < 2 * once);
    const Result result =
        solve(problem, {.effort = 2000, .unroll = Options::automatic_unroll, .max_unroll = 2});
    ASSERT_EQ(result.status, once > 0 || gains ? Status::optimal : Status::infeasible)
        << testing::describe(problem);
    ASSERT_EQ(result.unroll, gains ? 2 : 1) << testing::describe(problem);
    ASSERT_TRUE(verify(problem, result).ok()) << testing::describe(problem);
    if (gains) {
      ASSERT_EQ(std::pair(result.schedule->ii, result.length),
                std::pair(twice.ii, twice.objective_value));
      ++unrolled;
    }
  }
  EXPECT_GT(unrolled, 10);
}

TEST(Unrolling, AHeuristicDoesNotClaimTheBestFactor) {
  Problem problem{.resources = {{"unit", 10}}};
  for (const std::int64_t amount : {6, 6, 6}) {
    problem.add_operation(
        {.name = "o" + std::to_string(problem.operations.size()), .uses = {{0, amount}}});
  }
  const Result guessed = solve(
      problem,
      {.method = Method::ims, .objective = Objective::none, .unroll = Options::automatic_unroll});
  EXPECT_EQ(guessed.status, Status::feasible);
  const Result proven =
      solve(problem, {.objective = Objective::none, .unroll = Options::automatic_unroll});
  EXPECT_EQ(std::tuple(proven.status, proven.schedule->ii, proven.unroll),
            std::tuple(Status::optimal, 3, 1));
  EXPECT_THROW(bound(problem, BoundMethod::mii, {.unroll = Options::automatic_unroll}), Error);
}

}  // namespace
}  // namespace loopfold
