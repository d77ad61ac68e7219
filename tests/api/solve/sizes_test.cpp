// Sizes that unrolling multiplies, and steps that grow faster than their input. The soak times
// them.
#include <gtest/gtest.h>

#include "loopfold/error.hpp"
#include "loopfold/io.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/verify.hpp"
#include "solver/core/colouring.hpp"
#include "solver/driver/call.hpp"
#include "solver/lower/issue_slots.hpp"
#include "solver/lower/relaxation.hpp"

namespace loopfold {
namespace {

Problem independent(int operations, const Operation& example = {}) {
  Problem problem;
  for (int op = 0; op < operations; ++op) {
    problem.add_operation(example);
    problem.operations.back().name += std::to_string(op);
  }
  return problem;
}

Problem in_registers(int operations, int registers) {
  Problem problem = independent(operations, {.name = "", .result = Value{0}});
  problem.register_files = {{.name = "v"}};
  for (int name = 0; name < registers; ++name) {
    problem.register_files[0].registers.push_back("r" + std::to_string(name));
  }
  return problem;
}

Problem with_hazard(int openers) {
  Problem problem = independent(2 * openers);
  problem.issue_width = 2;
  Hazard hazard{.followed_by = {{}}};
  for (int op = 0; op < openers; ++op) {
    hazard.operations.push_back(op);
    hazard.followed_by[0].operations.push_back(openers + op);
  }
  problem.hazards = {hazard};
  return problem;
}

void expect_refusal(const Problem& problem, const std::string& what) {
  try {
    unroll(problem, 1024);
    ADD_FAILURE() << "no limit on " << what;
  } catch (const Error& error) {
    EXPECT_NE(std::string(error.what()).find(what), std::string::npos) << error.what();
  }
}

TEST(Sizes, EachThatUnrollingMultipliesHasALimit) {
  expect_refusal(with_hazard(6), "pairs of an operation and a follower");
  expect_refusal(in_registers(8, 4096), "pairs of a result and a named register");
  expect_refusal(independent(100, {.name = std::string(1000, 'x')}), "bytes");

  Problem busy = independent(100, {.name = "", .uses = std::vector<Use>(100)});
  busy.resources = {{"unit", 100}};
  expect_refusal(busy, "uses");

  Problem results = independent(100, {.name = "", .results = std::vector<Value>(30)});
  results.register_files = {{.name = "v"}};
  expect_refusal(results, "results");

  Problem grouped = in_registers(2, 32);
  grouped.register_groups = {{.values = {{0}, {1}}}};
  for (int row = 0; row < 32 * 32; ++row) {
    grouped.register_groups[0].allowed.push_back({row / 32, row % 32});
  }
  expect_refusal(grouped, "register groups");
}

TEST(Sizes, ColouringEndsWithItsBudget) {
  const Problem problem = in_registers(2000, 2000);
  const NormalForm form(problem);
  Schedule schedule{1, std::vector<Time>(2000), std::vector<int>(2000)};
  Budget all;
  Budget little = all.part(Budget::ticks_per_effort);
  EXPECT_FALSE(assign_registers(form, schedule, little));
  EXPECT_LT(all.spent(), 2 * Budget::ticks_per_effort);
  EXPECT_TRUE(assign_registers(form, schedule, all));
  EXPECT_TRUE(verify(problem, schedule).ok());
}

TEST(Sizes, PlacingTheKernelRatesABoundedNumberOfShifts) {
  Problem problem = independent(20'000, {.name = "", .home_stage = 0});
  problem.issue_width = 1;
  Schedule schedule{20'000};
  for (Time op = 0; op < 20'000; ++op) {
    schedule.starts.push_back(op);
  }
  const Loop loop(problem);
  Budget budget;
  issue::place_kernel(issue::Order(problem, loop), schedule, budget);
  EXPECT_GT(budget.spent(), 0);
  EXPECT_LT(budget.spent(), 100 * Budget::ticks_per_effort);
  EXPECT_EQ(schedule.starts[0], 0);
}

TEST(Sizes, TheRelaxationLeavesOutAHazardOfTooManyPairs) {
  const Problem problem = with_hazard(3000);
  const Loop loop(problem);
  const issue::Order order(problem, loop);
  const issue::Relaxation relaxation(order);
  EXPECT_EQ(relaxation.open_hazards.size(), 1);
  EXPECT_LT(relaxation.problem.resources.size(), 10);
}

TEST(Sizes, AHugeLimitOnStagesIsNoError) {
  Problem problem = independent(2);
  problem.issue_width = 2;
  problem.operations[0].min_slot = 1;
  problem.limits.max_stages = 2'147'483'647;
  const Result result = solve(problem, {.effort = 1000});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.schedule.value().ii, 2);
}

TEST(AnotherToolsResult, MayUseOurLaterKeysForItsOwnThings) {
  const Problem problem = independent(1);
  for (const std::string key :
       {R"("unroll": 4)", R"("unroll": 0)", R"("unroll": false)", R"("unroll": "full")",
        R"("clock_period": 3.3333)", R"("clock_period": "5ns")", R"("clock_period": null)",
        R"("trip_count": 100, "total_cycles": 7)", R"("trip_count": "n")",
        R"("total_cycles_lower_bound": [])"}) {
    const Result result = parse_result(
        "{" + key + R"(, "ii": 1, "schedule": [{"operation": "0", "start": 0}]})", problem);
    EXPECT_TRUE(verify(problem, result).ok()) << key;
    EXPECT_EQ(result.unroll, 1);
    EXPECT_FALSE(result.trip_count || result.clock_period);
  }
}

}  // namespace
}  // namespace loopfold
