// The least total time, against enumeration at every II that could win.
#include <gtest/gtest.h>

#include "loopfold/error.hpp"
#include "loopfold/generate.hpp"
#include "loopfold/io.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/verify.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"
#include "support/enumerate_order.hpp"
#include "support/random_order.hpp"
#include "support/random_problem.hpp"

namespace loopfold {
namespace {

using TotalAndII = std::optional<std::pair<Time, Time>>;

TotalAndII enumerate_totals(Problem problem, std::int64_t repeats) {
  TotalAndII best;
  const Limits limits = problem.limits;
  for (Time ii = limits.min_ii.value_or(1); ii <= limits.max_ii.value(); ++ii) {
    problem.limits.min_ii = problem.limits.max_ii = ii;
    const testing::Optimum optimum = problem.issue_width
                                         ? testing::enumerate_order(problem, Objective::length)
                                         : testing::enumerate(problem, Objective::length);
    if (const std::pair own(repeats * ii + optimum.objective_value, ii); optimum.feasible()) {
      best = std::min(best.value_or(own), own);
    }
  }
  return best;
}

/// Returns whether an II above the least won.
bool expect_least_total(const Problem& problem, std::int64_t trip_count, int factor = 1) {
  SCOPED_TRACE(testing::describe(problem) + std::to_string(trip_count));
  const TotalAndII truth = enumerate_totals(unroll(problem, factor), (trip_count - 1) / factor);
  const Result result =
      solve(problem, {.effort = 5000, .unroll = factor, .trip_count = trip_count});
  EXPECT_EQ(result.status, truth ? Status::optimal : Status::infeasible);
  EXPECT_EQ(verify(problem, result).violations, std::vector<std::string>{});
  EXPECT_EQ(parse_result(write_result(problem, result), problem).total_cycles, result.total_cycles);
  if (!truth || !result.schedule) {
    return false;
  }
  EXPECT_EQ(std::pair(result.total_cycles, result.schedule->ii), *truth);
  EXPECT_EQ(result.total_cycles_lower_bound, truth->first);
  const Time least_ii =
      solve(problem, {.objective = Objective::none, .effort = 5000, .unroll = factor})
          .schedule.value()
          .ii;
  EXPECT_LE(result.ii_lower_bound, least_ii);
  return result.schedule->ii > least_ii;
}

TEST(TripCount, EqualsEnumerationUnderEveryRule) {
  int larger = 0;
  for (int seed = 0; seed < 600 && !HasFailure(); ++seed) {
    Problem problem =
        testing::random_problem(seed, seed % 2 == 0 ? testing::all_rules : testing::Features{});
    problem.limits.max_ii =
        std::max(problem.limits.min_ii.value_or(1), problem.limits.max_ii.value_or(10));
    const int factor = problem.operations.size() <= 2 ? 2 : 1;
    larger +=
        expect_least_total(problem, 1 + seed % 3, problem.limits.max_ii > 6 ? 1 : factor) ? 1 : 0;
  }
  EXPECT_GT(larger, 30);
}

TEST(TripCount, EqualsEnumerationUnderAnIssueOrder) {
  int larger = 0;
  for (int seed = 0; seed < 200 && !HasFailure(); ++seed) {
    larger += expect_least_total(testing::random_ordered_problem(seed), 1 + seed % 2) ? 1 : 0;
  }
  EXPECT_GT(larger, 5);
}

TEST(TripCount, NeedsNoLimitOnTheII) {
  for (int seed = 0; seed < 300; ++seed) {
    Problem problem =
        seed % 3 == 0 ? testing::random_ordered_problem(seed) : testing::random_problem(seed);
    problem.limits.max_ii.reset();
    const Result result = solve(problem, {.effort = 5000, .trip_count = 1});
    ASSERT_TRUE(result.status == Status::optimal || result.status == Status::infeasible)
        << testing::describe(problem);
    // No II beyond the last useful one is searched, so one of those must not be better.
    const Result far = solve(problem, {.effort = 5000, .limits = {.min_ii = 90, .max_ii = 90}});
    EXPECT_TRUE(!far.schedule || (result.schedule && result.total_cycles <= far.length))
        << testing::describe(problem);
  }
}

TEST(TripCount, AShortRunOfALargeLoopTakesFewerStages) {
  const Problem problem = redraw_demands(generate({.operations = 300}), {.max_demand = 5});
  const Result least_ii = solve(problem, {.effort = 100});
  const Result brief = solve(problem, {.effort = 100, .trip_count = 2});
  EXPECT_LT(brief.total_cycles, least_ii.schedule.value().ii + least_ii.length);
  EXPECT_LT(brief.stages, least_ii.stages);
  EXPECT_TRUE(verify(problem, brief).ok());
}

TEST(TripCount, WatchingTheProgressChangesNothing) {
  const Problem problem = redraw_demands(generate({.operations = 120}), {.max_demand = 5});
  for (const int effort : {2, 5, 11, 23}) {
    const Result plain = solve(problem, {.effort = effort, .trip_count = 3});
    Options options{.effort = effort, .trip_count = 3};
    int reports = 0;
    options.on_progress = [&](const Progress&) { ++reports; };
    const Result watched = solve(problem, options);
    EXPECT_GT(reports, 0);
    EXPECT_EQ(watched.schedule, plain.schedule);
    EXPECT_EQ(watched.total_cycles_lower_bound, plain.total_cycles_lower_bound);
  }
}

TEST(TripCount, TheVerifierRefutesAWrongTotal) {
  const Problem problem = generate({.operations = 8});
  const Result result = solve(problem, {.effort = 1000, .trip_count = 5});
  for (const auto figure : {&Result::total_cycles, &Result::total_cycles_lower_bound}) {
    for (const int error : {-1, 1}) {
      Result wrong = result;
      wrong.*figure += error;
      EXPECT_FALSE(verify(problem, wrong).ok());
    }
  }
}

TEST(TripCount, RefusesWhatItCannotMean) {
  const Problem problem = generate({.operations = 8});
  EXPECT_THROW(solve(problem, {.trip_count = 0}), Error);
  EXPECT_THROW(solve(problem, {.objective = Objective::registers, .trip_count = 5}), Error);
  EXPECT_THROW(solve(problem, {.unroll = Options::automatic_unroll, .trip_count = 5}), Error);
  EXPECT_THROW(bound(problem, BoundMethod::mii, {.trip_count = 5}), Error);
  EXPECT_THROW(solve(problem, {.limits = {.min_ii = 100}, .trip_count = 1'000'000'000'000'000'000}),
               Error);
}

}  // namespace
}  // namespace loopfold
