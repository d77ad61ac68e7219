// Validation, verification and unrolling under an issue order.
#include <gtest/gtest.h>

#include <functional>
#include <utility>

#include "loopfold/verify.hpp"
#include "sentences.hpp"
#include "solver/core/random.hpp"
#include "solver/model/validate.hpp"
#include "support/describe.hpp"
#include "support/enumerate_order.hpp"
#include "support/random_order.hpp"

namespace loopfold::testing {
namespace {

Problem dual_issue_pair() { return {.operations = {{"a"}, {"b"}}, .issue_width = 2}; }

/// At an issue width of 2.
Schedule at_positions(Time ii, const std::vector<Time>& positions) {
  Schedule schedule{.ii = ii};
  for (const Time position : positions) {
    schedule.starts.push_back(position >> 1);
    schedule.issue_slots.push_back(static_cast<int>(position & 1));
  }
  return schedule;
}

Sentences broken_at(const Problem& problem, Time ii, const std::vector<Time>& positions) {
  return verify(problem, at_positions(ii, positions)).violations;
}

TEST(IssueOrder, AMalformedRuleIsNamed) {
  const std::vector<std::pair<std::function<void(Problem&)>, std::string>> faults = {
      {[](Problem& p) { p.issue_width = 0; }, "the problem: issue_width must be at least 1, not 0"},
      {[](Problem& p) { p.issue_width = 17; }, "issue_width must be at most 16, not 17"},
      {[](Problem& p) { p.clock_period = 1; }, "cannot be combined with a clock period"},
      {[](Problem& p) { p.operations[1].issue_slots = {2}; }, "'b': issue_slots must be at most 1"},
      {[](Problem& p) { p.operations[1].home_stage = -1; }, "'b': home_stage must be at least 0"},
      {[](Problem& p) { p.operations[1].min_slot = -1'000'000'001; }, "min_slot must be at least"},
      {[](Problem& p) { p.operations[0].result = {.offset = 1}; }, "cannot have an offset"},
      {[](Problem& p) { p.dependences[0].forwarded_at = 0; }, "forwarded_at must be at least 1"},
      {[](Problem& p) { p.dependences[0].latency = 0; }, "needs a latency of at least 1, not 0"},
      {[](Problem& p) { p.hazards[0].operations = {}; }, "hazard 'h': operations is empty"},
      {[](Problem& p) { p.hazards[0].operations = {2}; }, "has index 2, outside a list of 2"},
      {[](Problem& p) { p.hazards[0].followed_by = {}; }, "followed_by is empty"},
      {[](Problem& p) { p.hazards[0].followed_by = {{}}; }, "operations of follower 0 is empty"},
      {[](Problem& p) { p.hazards[0].followed_by[0].min_gap = 0; }, "min_gap of follower 0 must"},
      {[](Problem& p) { p.hazards[0].followed_by[0].min_gap = 2; }, "max_gap of follower 0 must"}};
  for (const auto& [spoil, message] : faults) {
    Problem problem = dual_issue_pair();
    problem.register_files = {{"r"}};
    problem.dependences = {{.from = 0, .to = 1, .latency = 2, .forwarded_at = 1}};
    problem.hazards = {{"h", {0}, {{{1}}}}};
    ASSERT_FALSE(model::find_fault(problem));
    spoil(problem);
    EXPECT_TRUE(mentions({model::find_fault(problem).value_or(model::Fault{}).message}, message));
  }
}

TEST(IssueOrder, EveryMemberNeedsAWidth) {
  const std::vector<Problem> problems = {
      {.operations = {{.name = "a", .issue_slots = {0}}}},
      {.operations = {{.name = "a", .min_slot = 0}}},
      {.operations = {{.name = "a", .max_slot = 0}}},
      {.operations = {{.name = "a", .home_stage = 0}}},
      {.operations = {{"a"}}, .dependences = {{.latency = 1, .distance = 1, .forwarded_at = 1}}},
      {.operations = {{"a"}}, .hazards = {{"", {0}, {{{0}}}}}}};
  for (const Problem& problem : problems) {
    EXPECT_TRUE(mentions({model::find_fault(problem).value_or(model::Fault{}).message},
                         "needs an issue order; give the problem an 'issue_width'"));
  }
}

TEST(IssueOrder, AScheduleHasAnIssueSlotForEachOperation) {
  Problem problem = dual_issue_pair();
  const Schedule bare{2, {0, 1}};
  EXPECT_TRUE(mentions(verify(problem, bare).violations, "has 0 issue slots for 2 operations"));
  EXPECT_TRUE(
      mentions(verify(problem, {.ii = 2, .starts = {0, 1}, .issue_slots = {0, 2}}).violations,
               "operation 'b' has issue slot 2, but they are 0 to 1"));
  EXPECT_TRUE(mentions(broken_at(problem, Time{1} << 62, {0, 1}), "the II must be at most"));
  problem.issue_width = 1;
  EXPECT_TRUE(verify(problem, bare).ok());
  problem.issue_width.reset();
  EXPECT_TRUE(mentions(broken_at(problem, 2, {0, 2}), "but the problem has no issue_width"));
}

TEST(IssueOrder, PlacesAreChecked) {
  Problem problem = dual_issue_pair();
  EXPECT_EQ(broken_at(problem, 2, {-1, 7}),
            Sentences{"operations 'a' and 'b' both take issue slot 1 in slot 1 of the kernel"});
  problem.operations = {{.name = "a", .issue_slots = {1}, .max_slot = 1},
                        {.name = "b", .min_slot = -1}};
  EXPECT_EQ(broken_at(problem, 3, {3, 10}), Sentences{});
  EXPECT_EQ(broken_at(problem, 3, {4, 8}),
            (Sentences{"operation 'a' is in issue slot 0, which is not among its issue_slots",
                       "operation 'a' is in slot 2 of the kernel, above its max_slot of 1",
                       "operation 'b' is in slot 1 of the kernel, below its min_slot of -1, which "
                       "is 2 at this II"}));
  EXPECT_TRUE(mentions(broken_at(problem, 3, {3, -2}), "with stage rules starts are at least 0"));
}

TEST(IssueOrder, LatencyZeroNeedsALaterPositionAndForwardingAnExactOne) {
  Problem problem = dual_issue_pair();
  problem.dependences = {{0, 1, 0}};
  EXPECT_EQ(broken_at(problem, 4, {0, 1}), Sentences{});
  EXPECT_TRUE(
      mentions(broken_at(problem, 4, {1, 0}), "they take issue slots 1 and 0 of one cycle"));
  EXPECT_EQ(broken_at(problem, 4, {2, 1}).size(), 1);
  problem.dependences = {{.from = 0, .to = 1, .latency = 3, .forwarded_at = 2}};
  for (const Time position : {2, 3, 4, 5, 6, 7}) {
    EXPECT_EQ(broken_at(problem, 4, {1, position}).empty(), position == 3 || position >= 6);
  }
  EXPECT_TRUE(
      mentions(broken_at(problem, 4, {1, 4}), "at a gap of 2 in positions, but theirs is 3"));
}

TEST(IssueOrder, AHazardNeedsEveryFollowerFromAnyIteration) {
  Problem problem = dual_issue_pair();
  problem.hazards = {{"bank", {0}, {{{1}, 1, 2}, {{0}, 3, 3}}}};
  EXPECT_EQ(
      broken_at(problem, 3, {2, 0}),
      Sentences{"hazard 'bank' occurs: 'a' is followed by 'b' after 2 cycles and by 'a' after "
                "3 cycles"});
  EXPECT_EQ(broken_at(problem, 3, {0, 1}), Sentences{});
  EXPECT_EQ(broken_at(problem, 4, {0, 2}), Sentences{});
  problem.hazards = {{"", {0}, {{{1}}}, GapUnit::positions}};
  EXPECT_EQ(broken_at(problem, 3, {5, 0}),
            Sentences{"hazard at index 0 occurs: 'a' is followed by 'b' after 1 position"});
}

TEST(IssueOrder, ValuesAreLiveFromPositionToPosition) {
  Problem problem = dual_issue_pair();
  problem.register_files = {{.name = "r", .registers = {"r0"}}};
  problem.operations[0].result = problem.operations[1].result = Value{};
  problem.dependences = {{0, 1, 0}};
  Schedule schedule = at_positions(1, {0, 1});
  schedule.registers = {{0}, {0}};
  EXPECT_EQ(verify(problem, schedule).violations, Sentences{});
  schedule.starts[1] = 1;
  const Sentences broken = verify(problem, schedule).violations;
  EXPECT_TRUE(mentions(broken, "is live for 3 positions, so the next iteration overwrites it"));
  EXPECT_TRUE(mentions(broken, "register 'r0' of 'r' holds 2 values in position 1"));
}

TEST(IssueOrder, ClaimsCountHomeStagesAndForwardedLatencies) {
  Problem problem = dual_issue_pair();
  problem.operations[0].home_stage = problem.operations[1].home_stage = 1;
  problem.dependences = {{.from = 0, .to = 1, .latency = 9, .forwarded_at = 3}, {1, 0, 1, 1}};
  Result result{.status = Status::feasible,
                .certificate = Certificate{Certificate::Kind::circuit, 2, {0, 1}},
                .objective = Objective::overlap,
                .schedule = at_positions(2, {2, 5}),
                .objective_value = 1,
                .length = 2,
                .stages = 2};
  EXPECT_EQ(verify(problem, result).violations, Sentences{});
  result.objective_value = 0;
  result.certificate->ii_bound = 3;
  const Sentences broken = verify(problem, result).violations;
  EXPECT_TRUE(mentions(broken, "the objective value is 1, but the result says 0"));
  EXPECT_TRUE(mentions(broken, "proves only 2"));
}

TEST(IssueOrder, UnrollingGivesAHazardEveryCopy) {
  Problem problem = dual_issue_pair();
  problem.operations[1].issue_slots = {1};
  problem.dependences = {{.from = 0, .to = 1, .latency = 2, .forwarded_at = 1}};
  problem.hazards = {{"h", {1}, {{{0, 1}, 2, 3}}, GapUnit::positions}};
  const Problem whole = unroll(problem, 3);
  EXPECT_EQ(whole.issue_width, 2);
  EXPECT_EQ(whole.operations[5].issue_slots, std::vector{1});
  EXPECT_EQ(whole.dependences[2].forwarded_at, 1);
  EXPECT_EQ(
      whole.hazards,
      (std::vector<Hazard>{{"h", {1, 3, 5}, {{{0, 1, 2, 3, 4, 5}, 2, 3}}, GapUnit::positions}}));
}

/// Gives one operation another position, or other registers.
void disturb_order(const Problem& problem, Schedule& schedule, Random& random) {
  const int op = random.below(static_cast<int>(schedule.starts.size()));
  if (random.percent(75)) {
    schedule.starts[op] = random.between(0, problem.limits.max_stages.value() * schedule.ii - 1);
    schedule.issue_slots[op] = random.below(problem.issue_width.value());
    return;
  }
  auto chosen = schedule.registers[op].begin();
  for (const Value& value : results_of(problem.operations[op])) {
    const auto names =
        static_cast<int>(problem.register_files[value.register_file].registers.size());
    *chosen++ = names == 0 ? -1 : random.below(names);
  }
}

TEST(IssueOrder, TheVerifierAgreesWithTheOracle) {
  int valid = 0;
  int invalid = 0;
  for (int seed = 0; seed < 400; ++seed) {
    const Problem problem = random_ordered_problem(seed);
    const Optimum optimum = enumerate_order(problem, Objective::none);
    Random random(seed);
    Schedule last_valid = optimum.schedule;
    for (int step = 0; step < 60 && optimum.feasible(); ++step) {
      Schedule schedule = last_valid;
      disturb_order(problem, schedule, random);
      const Verification verification = verify(problem, schedule);
      ASSERT_EQ(verification.ok(), keeps_order_rules(problem, schedule))
          << ::testing::PrintToString(verification.violations) << describe(problem);
      ++(verification.ok() ? valid : invalid);
      last_valid = verification.ok() ? schedule : last_valid;
    }
  }
  EXPECT_GT(valid, 4000);
  EXPECT_GT(invalid, 4000);
}

}  // namespace
}  // namespace loopfold::testing
