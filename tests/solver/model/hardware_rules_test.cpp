// The verifier on several results, stage rules, named registers, chaining and unrolling.
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "loopfold/verify.hpp"
#include "solver/model/sentences.hpp"
#include "solver/verify/rules.hpp"

namespace loopfold::testing {
namespace {

model::Figures figures_of(const Problem& problem, const Schedule& schedule) {
  Sentences violations;
  const auto figures = model::check_rules(problem, schedule, violations);
  EXPECT_EQ(violations, Sentences{});
  return figures.value();
}

TEST(SeveralResults, EachLivesFromItsOffsetToItsOwnLastReader) {
  Problem problem{.register_files = {{"f"}},
                  .operations = {{.name = "a", .results = {{0, 1, 1}, {0, 10, 3}}}, {"b"}, {"c"}},
                  .dependences = {{0, 1}, {.from = 0, .to = 2, .result = 1}}};
  EXPECT_TRUE(figures_of(problem, {9, {0, 3, 5}}).lifetimes == 2 + 20);
  EXPECT_TRUE(figures_of(problem, {9, {0, 3, 5}}).max_live[0] == 10);
  EXPECT_TRUE(figures_of(problem, {9, {0, 4, 5}}).max_live[0] == 11);
  EXPECT_TRUE(figures_of(problem, {9, {0, 3, 2}}).lifetimes == 2);
}

TEST(StageRules, CountFromCycleZeroButForTheLength) {
  Problem problem{.operations = {{.name = "a", .weight = 1, .min_stage = 1},
                                 {.name = "b", .max_stage = 2},
                                 {"c"}},
                  .same_stage = {{0, 2}}};
  const model::Figures figures = figures_of(problem, {4, {5, 11, 7}});
  EXPECT_TRUE(figures.length == 7 && figures.stages == 3 && figures.weighted == 5);
  EXPECT_EQ(verify(problem, Schedule{4, {3, 12, 4}}).violations,
            (Sentences{"operation 'a' is in stage 0, below its min_stage of 1",
                       "operation 'b' is in stage 3, above its max_stage of 2",
                       "operations 'a' and 'c' must share a stage, but are in stages 0 and 1"}));
  EXPECT_TRUE(mentions(verify(problem, Schedule{4, {4, -1, 4}}).violations, "'b' starts at -1"));
  problem.limits.max_stages = 1;
  EXPECT_TRUE(mentions(verify(problem, Schedule{4, {4, 4, 4}}).violations, "stage count is 2"));
}

class NamedRegisters : public ::testing::Test {
 protected:
  [[nodiscard]] Sentences with(const std::vector<Time>& starts,
                               const std::vector<std::vector<int>>& registers) const {
    return verify(problem, Schedule{4, starts, {}, registers}).violations;
  }

  Problem problem{
      .register_files = {{.name = "v", .registers = {"x", "y"}}, {"plain"}},
      .operations = {{.name = "a", .results = {{0}, {1}}}, {.name = "b", .result = Value{}}},
      .dependences = {{0, 1, 1}}};
};

TEST_F(NamedRegisters, CanBeRewrittenInTheCycleOfTheLastRead) {
  EXPECT_EQ(with({0, 3}, {{0, -1}, {0}}), Sentences{});
  EXPECT_EQ(with({0, 4}, {{0, -1}, {1}}), Sentences{});
  EXPECT_EQ(with({0, 4}, {{0, -1}, {0}}),
            Sentences{"register 'x' of 'v' holds 2 values in slot 0: those of 'a', 'b'"});
  EXPECT_TRUE(mentions(with({0, 5}, {{0, -1}, {1}}), "result 0 of 'a' is live for 5 cycles"));
}

TEST_F(NamedRegisters, GoToJustTheNamedValues) {
  EXPECT_TRUE(mentions(with({0, 1}, {}), "assigns none"));
  EXPECT_TRUE(mentions(with({0, 1}, {{0}}), "1 lists of registers for 2 operations"));
  EXPECT_TRUE(mentions(with({0, 1}, {{0, -1}, {}}), "the result of 'b' has no register"));
  EXPECT_TRUE(mentions(with({0, 1}, {{0, 0}, {1}}), "register file 'plain' names 0"));
  EXPECT_TRUE(mentions(with({0, 1}, {{2, -1}, {1}}), "has register 2"));
  EXPECT_TRUE(mentions(with({0, 1}, {{0, -1}, {1, 1}}), "2 registers for 1 results"));
}

TEST_F(NamedRegisters, KeepRestrictionsPlacesAndGroups) {
  problem.operations[1].result->allowed = {1};
  problem.dependences[0].in_place = 0;
  problem.register_groups = {{{{0}, {1}}, {{0, 1}, {1, 1}}}};
  EXPECT_EQ(with({0, 1}, {{1, -1}, {1}}), Sentences{});
  EXPECT_EQ(with({0, 1}, {{1, -1}, {0}}),
            (Sentences{"the result of 'b' is in register 'x', which it is not allowed",
                       "the result of 'b' must replace result 0 of 'a' in register 'y', but is in "
                       "'x'",
                       "no row of their register group allows result 0 of 'a' in 'y', the result "
                       "of 'b' in 'x'"}));
}

Problem three_in_a_chain() {
  const auto slow = [](const char* name) {
    return Operation{.name = name, .delay_in = 0.1, .delay_out = 0.1};
  };
  return {.operations = {slow("c"), slow("b"), slow("a")},
          .dependences = {{1, 0}, {2, 1}},
          .clock_period = 0.299};
}

TEST(Chaining, AddsDelaysExactlyAlongTightDataDependences) {
  Problem problem = three_in_a_chain();
  const auto passes = [&](const std::vector<Time>& starts) {
    return verify(problem, Schedule{1, starts}).ok();
  };
  EXPECT_EQ(verify(problem, Schedule{1, {0, 0, 0}}).violations,
            Sentences{"operation 'c' misses the clock period of 0.299: its operand from 'b' "
                      "arrives at 0.2, and its delay_in is 0.1"});
  EXPECT_TRUE(passes({1, 0, 0}) && passes({1, 1, 0}));
  problem.dependences[1].latency = 2;
  EXPECT_FALSE(passes({2, 2, 0}));
  problem.dependences[0].latency = 1;
  EXPECT_TRUE(passes({3, 2, 0}));
  problem.dependences = {{1, 0}, {2, 1, 0, 0, DependenceKind::order}, {2, 1, 0, 1}};
  EXPECT_TRUE(passes({0, 0, 0}));
  problem = three_in_a_chain();
  problem.clock_period = 0.3;
  EXPECT_TRUE(passes({0, 0, 0}));
}

TEST(Chaining, ACircuitSettlesOnlyWithoutADelay) {
  Problem problem = three_in_a_chain();
  problem.clock_period = 1000;
  problem.add_dependence({0, 1});
  EXPECT_TRUE(mentions(verify(problem, Schedule{1, {0, 0, 0}}).violations, "'b' chains back"));
  problem.operations[0].delay_out = problem.operations[1].delay_out = 0;
  EXPECT_TRUE(verify(problem, Schedule{1, {0, 0, 0}}).ok());
  problem.operations[0].delay_in = 1000;
  EXPECT_TRUE(mentions(verify(problem, Schedule{1, {0, 0, 0}}).violations, "arrives at 0.1"));
}

Result claiming_only(const Schedule& schedule) {
  return {.status = Status::feasible,
          .objective = Objective::none,
          .schedule = schedule,
          .length = Result::unclaimed,
          .stages = Result::unclaimed};
}

TEST(Chaining, TheResultsClockReplacesTheProblemsAndIsNamed) {
  Problem problem = three_in_a_chain();
  Result result = claiming_only({1, {0, 0, 0}});
  EXPECT_FALSE(verify(problem, result).ok());
  result.clock_period = 0.5;
  problem.clock_period.reset();
  EXPECT_TRUE(mentions(verify(problem, result).checked,
                       "every rule at II 1, given the result's clock_period 0.5"));
  result.clock_period = -1;
  EXPECT_TRUE(mentions(verify(problem, result).violations, "clock_period must be at least"));
}

TEST(Unrolling, IsVerifiedWithTheOriginalProblem) {
  const Problem problem{.operations = {{"a"}}, .dependences = {{0, 0, 3, 2}}};
  EXPECT_TRUE(verify(problem, Schedule{3, {0, 1}, {}, {}, 2}).ok());
  EXPECT_TRUE(mentions(verify(problem, Schedule{2, {0, 1}, {}, {}, 2}).violations, "'a#1'"));
  EXPECT_TRUE(mentions(verify(problem, Schedule{3, {0}, {}, {}, 0}).violations, "unroll must be"));
  Result result = claiming_only({3, {0, 1}, {}, {}, 2});
  result.unroll = 2;
  result.ii_lower_bound = 3;
  result.certificate = Certificate{.ii_bound = 3, .dependences = {1}};
  EXPECT_TRUE(mentions(verify(problem, result).checked, "below 3, given the result's unroll 2"));
  result.unroll = 3;
  EXPECT_TRUE(mentions(verify(problem, result).violations, "its schedule's is 2"));
}

}  // namespace
}  // namespace loopfold::testing
