// The four heuristics that fix the stages or a neighbourhood first, through `solve`.
#include <gtest/gtest.h>

#include <array>
#include <string>
#include <vector>

#include "loopfold/generate.hpp"
#include "loopfold/names.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/verify.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"
#include "support/paths.hpp"
#include "support/random_problem.hpp"
#include "thesis/lp/branch_and_cut.hpp"

namespace loopfold {
namespace {

struct RealLoop {
  const char* name;
  Time ii;
  Time length;
};

constexpr std::array<RealLoop, 20> real_loops = {{
    {"easy_1", 19, 25},  {"easy_2", 9, 14},    {"easy_3", 24, 24},   {"easy_4", 12, 12},
    {"easy_5", 10, 15},  {"easy_6", 10, 10},   {"hard_1", 21, 30},   {"hard_2", 26, 32},
    {"hard_3", 16, 20},  {"hard_4", 59, 68},   {"hard_5", 15, 15},   {"hard_6", 20, 27},
    {"hard_7", 41, 45},  {"hard_8", 30, 30},   {"hard_9", 9, 16},    {"hard_10", 15, 21},
    {"hard_11", 11, 17}, {"medium_1", 13, 13}, {"medium_2", 12, 12}, {"medium_3", 32, 35},
}};

/// The schedule is valid, and no bound or status contradicts the optimum.
void expect_sound(const Problem& problem, const Result& result, Time ii, std::int64_t value) {
  EXPECT_EQ(verify(problem, result).violations, std::vector<std::string>{});
  EXPECT_NE(result.status, Status::infeasible);
  EXPECT_LE(result.ii_lower_bound, ii);
  if (result.schedule && result.schedule->ii == ii) {
    EXPECT_LE(result.objective_lower_bound, value);
  }
  if (result.status == Status::optimal) {
    EXPECT_EQ(result.schedule->ii, ii);
    EXPECT_EQ(result.objective_value, value);
  }
}

class Decomposition : public ::testing::TestWithParam<Method> {
 protected:
  void SetUp() override {
    if (!lp::has_cbc && GetParam() != Method::dsp) {
      EXPECT_THROW(solve(generate(), {.method = GetParam()}), Error);
      GTEST_SKIP() << "this build has no CBC";
    }
  }
};

TEST_P(Decomposition, IsSoundOnRandomProblemsAndMostlyFindsTheLeastIi) {
  testing::Features features = testing::all_features;
  features.alternatives = features.registers = false;
  int feasible = 0;
  int scheduled = 0;
  int at_least_ii = 0;
  for (std::uint64_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    const Problem problem = testing::random_problem(seed, features);
    SCOPED_TRACE(testing::describe(problem));
    const Options options{.method = GetParam(),
                          .objective = testing::random_objective(seed, features),
                          .retiming = static_cast<Retiming>(seed % 4),
                          .effort = 10};
    const Result result = solve(problem, options);
    const testing::Optimum optimum = testing::enumerate(problem, options.objective);
    if (!optimum.feasible()) {
      EXPECT_FALSE(result.schedule);
      continue;
    }
    expect_sound(problem, result, optimum.ii, optimum.objective_value);
    ++feasible;
    scheduled += result.schedule ? 1 : 0;
    at_least_ii += result.schedule && result.schedule->ii == optimum.ii ? 1 : 0;
  }
  EXPECT_GT(scheduled, 0.97 * feasible);
  EXPECT_GT(at_least_ii, (GetParam() == Method::dsp ? 0.7 : 0.9) * feasible);
}

TEST_P(Decomposition, IsSoundOnTheRealLoops) {
  const auto folder = testing::data_folder();
  if (!folder) {
    GTEST_SKIP() << "the real loops are absent; set LOOPFOLD_DATA";
  }
  // Enough for `hybrid` to reach its IIs. The others need only be right.
  const std::int64_t effort = GetParam() == Method::hybrid ? 600 : 30;
  int at_least_ii = 0;
  for (const auto& [name, ii, length] : real_loops) {
    SCOPED_TRACE(name);
    const Problem problem = read_problem(*folder / "st200" / (std::string(name) + ".dzn"));
    const Objective objective = GetParam() == Method::hybrid ? Objective::none : Objective::length;
    const Result result =
        solve(problem, {.method = GetParam(), .objective = objective, .effort = effort});
    ASSERT_TRUE(result.schedule);
    expect_sound(problem, result, ii, objective == Objective::length ? length : 0);
    at_least_ii += result.schedule->ii == ii ? 1 : 0;
  }
  EXPECT_GE(at_least_ii, GetParam() == Method::hybrid ? 18 : 8);
}

TEST_P(Decomposition, RepeatsItselfUnderAnEffort) {
  const Problem problem = redraw_demands(generate({.operations = 14}), {.max_demand = 7});
  const Options options{.method = GetParam(), .effort = 20, .seed = 3};
  const Result result = solve(problem, options);
  ASSERT_TRUE(result.schedule);
  EXPECT_EQ(solve(problem, options).schedule, result.schedule);
}

TEST_P(Decomposition, HidesALongLatencyThatIsOnNoCircuit) {
  const Problem problem{
      .resources = {{"port", 1}},
      .operations = {{.name = "a", .uses = {Use{}}}, {.name = "b", .uses = {Use{}}}},
      .dependences = {{0, 1, 1'000'000'000}}};
  const Result result = solve(problem, {.method = GetParam()});
  ASSERT_TRUE(result.schedule);
  EXPECT_EQ(result.schedule->ii, 2);
  EXPECT_EQ(result.length, 1'000'000'002);
}

TEST_P(Decomposition, AHugeIiIsScheduledByDspAndRefusedByTheOthers) {
  const Use long_use{.cycles = 1'000'000'000};
  const Problem problem{
      .resources = {{"port", 1}},
      .operations = {{.name = "a", .uses = {long_use}}, {.name = "b", .uses = {long_use}}}};
  if (GetParam() == Method::dsp) {
    EXPECT_EQ(solve(problem, {.method = GetParam()}).schedule.value().ii, 2'000'000'000);
  } else {
    EXPECT_THROW(solve(problem, {.method = GetParam()}), Error);
  }
}

INSTANTIATE_TEST_SUITE_P(Methods, Decomposition,
                         ::testing::Values(Method::dsp, Method::hybrid, Method::lagrangian,
                                           Method::lns),
                         [](const auto& test) { return std::string(to_string(test.param)); });

TEST(Lns, TakesAPoorScheduleDownToTheOptimum) {
  if (!lp::has_cbc) {
    GTEST_SKIP() << "this build has no CBC";
  }
  int improved = 0;
  for (std::uint64_t seed = 0; seed < 3000 && improved < 5; ++seed) {
    const Problem problem = testing::random_problem(seed, {.long_uses = true, .offsets = true});
    const Result start = solve(problem, {.method = Method::ims});
    if (!start.schedule || start.schedule->ii == start.ii_lower_bound) {
      continue;
    }
    if (const auto optimum = testing::enumerate(problem); optimum.ii == start.schedule->ii - 1) {
      const Result result = solve(problem, {.method = Method::lns, .effort = 500});
      EXPECT_EQ(result.schedule.value().ii, optimum.ii) << testing::describe(problem);
      EXPECT_EQ(result.length, optimum.objective_value) << testing::describe(problem);
      ++improved;
    }
  }
  EXPECT_EQ(improved, 5);
}

}  // namespace
}  // namespace loopfold
