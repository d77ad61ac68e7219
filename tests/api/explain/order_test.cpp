// Explanations under an issue order.
#include <gtest/gtest.h>

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "api/explain/changes.hpp"
#include "api/explain/rules.hpp"
#include "loopfold/explain.hpp"
#include "loopfold/verify.hpp"
#include "loopfold/views.hpp"
#include "support/describe.hpp"
#include "support/enumerate_order.hpp"
#include "support/random_order.hpp"

namespace loopfold {
namespace {

Explanation explain_ordered(const Problem& problem, int max_unroll = 1) {
  return explain(problem,
                 {.objective = Objective::none, .effort = 20'000, .max_unroll = max_unroll});
}

/// Whether the text or the JSON has this part.
::testing::AssertionResult tells(const Problem& problem, const Explanation& explanation,
                                 std::string_view part) {
  const std::string all = to_text(problem, explanation) + write_explanation(problem, explanation);
  return all.find(part) != std::string::npos ? ::testing::AssertionSuccess()
                                             : ::testing::AssertionFailure() << all;
}

TEST(ExplainOrder, AllIssueSlotsAreFull) {
  const Problem problem{.operations = {{"a"}, {"b"}, {"c"}}, .issue_width = 2};
  const Explanation explanation = explain_ordered(problem, 4);
  ASSERT_EQ(explanation.reasons.size(), 1);
  EXPECT_EQ(explanation.reasons[0].text,
            "The issue slots are full: an iteration has 3 operations and a cycle issues 2, so the "
            "II is at least 3 / 2 = 2, rounded up.");
  EXPECT_TRUE(tells(problem, explanation, R"("kind": "issue", "ii_bound": 2)"));
  EXPECT_TRUE(tells(problem, explanation, "issue width 3 gives II 1\n"));
  EXPECT_TRUE(tells(problem, explanation, "unrolling 2 times gives II 3"));
  EXPECT_EQ(explanation.core.value().issue_width, 2);
}

TEST(ExplainOrder, SomeIssueSlotsAreFull) {
  const Problem problem{.operations = {{.name = "a", .issue_slots = {0}},
                                       {.name = "b", .issue_slots = {2}},
                                       {.name = "c", .issue_slots = {2, 0}},
                                       {.name = "d", .issue_slots = {0, 1}}},
                        .issue_width = 4};
  const Explanation explanation = explain_ordered(problem);
  ASSERT_EQ(explanation.reasons.size(), 1);
  EXPECT_EQ(explanation.reasons[0].operations, (std::vector{0, 1, 2}));
  EXPECT_TRUE(
      tells(problem, explanation, "Issue slots 0 and 2 are full: 3 operations can take no"));
  EXPECT_TRUE(tells(problem, explanation, "lifting the issue slots of `a` gives II 1\n"));
  EXPECT_EQ(explanation.core.value().operations[2].issue_slots, (std::vector{2, 0}));
}

TEST(ExplainOrder, ACircuitCountsItsForwardingPath) {
  const Problem problem{
      .operations = {{"a"}, {"b"}},
      .dependences = {{.from = 0, .to = 1, .latency = 9, .forwarded_at = 5}, {1, 0, 5, 2}},
      .issue_width = 2};
  const Explanation explanation = explain_ordered(problem);
  EXPECT_EQ(explanation.reasons.at(0).ii_bound, 4);
  EXPECT_EQ(explanation.fractional_period, (Ratio{7, 2}));
  EXPECT_TRUE(tells(problem, explanation, "latency 9, or 2 if forwarded at 5 positions\n"));
  EXPECT_EQ(explanation.core.value().dependences[0].latency, 2);
}

TEST(ExplainOrder, NamesAHazardAndKeepsItValid) {
  const Problem problem{
      .operations = {{"idle"}, {"store"}, {"load"}},
      .issue_width = 4,
      .hazards = {{"far", {0}, {{{0}, 5, 5}}, GapUnit::positions}, {"bank", {1}, {{{2}, 1, 2}}}}};
  const Explanation explanation = explain_ordered(problem);
  EXPECT_EQ(explanation.core.value().hazards, (std::vector<Hazard>{{"bank", {0}, {{{1}, 1, 2}}}}));
  EXPECT_TRUE(tells(problem, explanation,
                    "What binds is the issue order of width 4 and the hazard `bank`."));
  EXPECT_TRUE(tells(problem, explanation, R"({"kind": "hazard", "index": 1})"));
  EXPECT_TRUE(tells(problem, explanation, "lifting the hazard `bank` gives II 1\n"));
}

TEST(ExplainOrder, NamesASlotBoundOfAnUnrolledLoop) {
  const Problem problem{.operations = {{"a"}, {.name = "b", .min_slot = 3}}, .issue_width = 4};
  const Explanation explanation =
      explain(problem, {.objective = Objective::none, .effort = 20'000, .unroll = 2});
  EXPECT_TRUE(tells(problem, explanation, "rule: min_slot 3 of `b#"));
  EXPECT_TRUE(tells(problem, explanation, "lifting min_slot 3 of `b` gives II 1 for 2 iterations"));
}

TEST(ExplainOrder, LeavesOutAnOrderThatDoesNotBind) {
  const Problem problem{.operations = {{"a"}, {.name = "b", .max_stage = 0, .home_stage = 0}},
                        .dependences = {{0, 1, 4}},
                        .issue_width = 2};
  const Explanation explanation = explain_ordered(problem);
  EXPECT_FALSE(explanation.core.value().issue_width);
  EXPECT_EQ(explanation.reasons.back().rules,
            (std::vector<Change>{{Change::Kind::max_stage, 1, 0}}));
}

TEST(ExplainOrder, LiftingAnyRuleKeepsEverySchedule) {
  int lifted = 0;
  for (int seed = 0; seed < 300; ++seed) {
    const Problem problem = testing::random_ordered_problem(seed);
    const testing::Optimum optimum = testing::enumerate_order(problem, Objective::none);
    for (const Change& rule : explaining::rules_of(problem)) {
      const Problem relaxed = explaining::changed(problem, {rule});
      ASSERT_NO_THROW(validate(relaxed)) << testing::describe(problem);
      if (!optimum.feasible() || rule.kind == Change::Kind::assignment) {
        continue;
      }
      Schedule schedule = optimum.schedule;
      if (!relaxed.issue_width) {
        schedule.issue_slots.clear();
        schedule.registers.clear();
      }
      ASSERT_TRUE(verify(relaxed, schedule).ok()) << testing::describe(relaxed);
      ++lifted;
    }
  }
  EXPECT_GT(lifted, 500);
}

/// The oracle's least II within the limits of `bounded`, if the problem is one for it.
std::optional<testing::Optimum> optimum_within(Problem problem, const Problem& bounded) {
  problem.limits.max_ii = std::min(problem.limits.max_ii.value_or(64), *bounded.limits.max_ii);
  problem.limits.max_stages = problem.limits.max_stages.value_or(*bounded.limits.max_stages);
  if (problem.issue_width != bounded.issue_width || problem.operations.size() > 4) {
    return std::nullopt;
  }
  return testing::enumerate_order(problem, Objective::none);
}

TEST(ExplainOrder, EveryClaimSurvivesEnumeration) {
  int cores = 0;
  for (int seed = 0; seed < 150; ++seed) {
    const Problem problem = testing::random_ordered_problem(seed);
    SCOPED_TRACE(testing::describe(problem));
    const testing::Optimum optimum = testing::enumerate_order(problem, Objective::none);
    const Explanation explanation =
        explain(problem, {.objective = Objective::none, .effort = 200, .max_unroll = 1});
    for (const Reason& reason : explanation.reasons) {
      EXPECT_TRUE(!optimum.feasible() || reason.ii_bound.value_or(optimum.ii + 1) <= optimum.ii);
    }
    if (const auto part =
            explanation.core ? optimum_within(*explanation.core, problem) : std::nullopt) {
      EXPECT_FALSE(part->feasible()) << testing::describe(*explanation.core);
      ++cores;
    }
    EXPECT_NE(report(problem, explanation).find(R"("issue_width")"), std::string::npos);
  }
  EXPECT_GT(cores, 40);
}

}  // namespace
}  // namespace loopfold
