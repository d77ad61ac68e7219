#include <gtest/gtest.h>

#include <atomic>
#include <future>
#include <vector>

#include "loopfold/verify.hpp"
#include "solver/core/metrics.hpp"
#include "solver/driver/call.hpp"
#include "thesis/ilp/confirmation.hpp"
#include "thesis/ilp/helpers.hpp"
#include "thesis/ilp/solve_model.hpp"

namespace loopfold::ilp {
namespace {

TEST(WithoutCbc, TheMethodSaysSo) {
  const std::string error = error_of([] { solve(chain(2, 1), {.method = Method::ilp}); });
  EXPECT_EQ(error.find("needs the CBC solver") == std::string::npos, lp::has_cbc) << error;
}

class IntegerPrograms : public ::testing::Test {
 protected:
  void SetUp() override {
    if (!lp::has_cbc) {
      GTEST_SKIP() << "built without CBC";
    }
  }
};

TEST_F(IntegerPrograms, TheMethodMatchesEnumeration) {
  for (int seed = 0; seed < 100; ++seed) {
    Sample sample(seed);
    sample.options.method = Method::ilp;
    const testing::Optimum optimum = testing::enumerate(sample.problem, sample.options.objective);
    for (const Formulation formulation : formulations) {
      SCOPED_TRACE(to_string(formulation));
      const Result result = solve(sample.problem, sample.with(formulation));
      ASSERT_EQ(result.status, optimum.status) << sample.describe();
      if (optimum.feasible()) {
        ASSERT_EQ(result.schedule->ii, optimum.ii) << sample.describe();
        ASSERT_EQ(result.objective_value, optimum.objective_value) << sample.describe();
      }
    }
  }
}

// Here no heuristic can answer for the model.
TEST_F(IntegerPrograms, EachModelMatchesEnumerationAtEachIi) {
  for (int seed = 0; seed < 120; ++seed) {
    Sample sample(seed, 4);
    sample.problem.limits.min_ii = sample.problem.limits.max_ii = std::nullopt;
    for (Time ii = 1; ii <= 4; ++ii) {
      const auto optimum = testing::enumerate(sample.problem, sample.options.objective, ii);
      for (const Formulation formulation : formulations) {
        SCOPED_TRACE(std::string(to_string(formulation)) + " at II " + std::to_string(ii));
        Budget budget;
        const ModelSpec spec = whole_model(sample.problem, sample.with(formulation), ii);
        const ModelResult result = solve_model(sample.problem, spec, {}, budget);
        ASSERT_TRUE(result.finished) << sample.describe();
        ASSERT_EQ(result.schedule.has_value(), optimum.feasible()) << sample.describe();
        if (result.schedule) {
          ASSERT_TRUE(verify(sample.problem, *result.schedule).ok()) << sample.describe();
          ASSERT_LE(result.objective_bound, optimum.objective_value) << sample.describe();
          ASSERT_EQ(objective_value(sample.problem, *result.schedule, spec.objective),
                    optimum.objective_value);
        }
      }
    }
  }
}

TEST_F(IntegerPrograms, KeepToWindowsAndStages) {
  const Problem problem = chain(3, 1);
  for (const Formulation formulation : formulations) {
    const auto starts = [&](const std::vector<Window>& windows) {
      Budget budget;
      const ModelSpec spec{formulation, Objective::length, 3, windows};
      const ModelResult result = solve_model(problem, spec, {}, budget);
      EXPECT_TRUE(result.finished);
      return result.schedule.value_or(Schedule{}).starts;
    };
    EXPECT_EQ(starts({{2, 3}, {7, 9}, {0, 20}}), (std::vector<Time>{3, 7, 8}));
    EXPECT_EQ(starts({{0, 0}, {3, 3}, {0, 20}}), std::vector<Time>{});
    EXPECT_EQ(starts(stage_windows({0, 2, 2}, 3)), (std::vector<Time>{2, 6, 7}));
  }
}

TEST_F(IntegerPrograms, AWarmStartAsksForBetter) {
  const Problem problem = chain(3, 3);  // At II 3 each step takes 4 cycles.
  const ModelSpec spec = whole_model(problem, {}, 3);
  Budget budget;
  EXPECT_EQ(solve_model(problem, spec, {.below = 10}, budget).schedule.value().starts.back(), 8);
  const ModelResult none = solve_model(problem, spec, {.below = 9}, budget);
  EXPECT_TRUE(none.finished);
  EXPECT_FALSE(none.schedule);
}

TEST_F(IntegerPrograms, ClaimNothingFalseWhereverTheBudgetEnds) {
  int unfinished = 0;
  for (int seed = 0; seed < 60; ++seed) {
    const Sample sample(seed, 6);
    const testing::Optimum optimum = testing::enumerate(sample.problem, sample.options.objective);
    if (!optimum.feasible()) {
      continue;
    }
    const ModelSpec spec =
        whole_model(sample.problem, sample.with(formulations[seed % 4]), optimum.ii);
    ModelResult result;
    for (std::int64_t ticks = 5'000; !result.finished; ticks += ticks / 3) {
      Budget whole;
      Budget part = whole.part(ticks);
      result = solve_model(sample.problem, spec, {}, part);
      ASSERT_LE(result.objective_bound, optimum.objective_value) << sample.describe();
      unfinished += result.finished ? 0 : 1;
    }
    ASSERT_EQ(objective_value(sample.problem, result.schedule.value(), spec.objective),
              optimum.objective_value)
        << sample.describe();
  }
  EXPECT_GT(unfinished, 100);
}

TEST_F(IntegerPrograms, AFinishedTreeRaisesNoBound) {
  // 2x = 1 has a solution in fractions only.
  const lp::Model model{.columns = {{.upper = 1}},
                        .rows = {{.terms = {{0, 2}}, .lower = 1, .upper = 1}}};
  Budget budget;
  const lp::IntegerAnswer answer = lp::solve_integer(model, {}, budget);
  EXPECT_TRUE(answer.finished);
  EXPECT_FALSE(answer.values);
  EXPECT_EQ(answer.bound, 0);
}

// The claim is made of every II and every schedule, true or not, as a faulty CBC might.
TEST(Confirmation, ProvesTrueClaimsAndOverturnsFalseOnes) {
  int refuted = 0;
  int improved = 0;
  for (int seed = 0; seed < 200; ++seed) {
    const Sample sample(seed);
    const testing::Optimum optimum = testing::enumerate(sample.problem, sample.options.objective);
    solving::Call call(sample.problem, sample.options);
    const Task task = call.task();
    const Incumbent& incumbent = task.incumbent;
    for (Time ii = incumbent.ii_lower_bound(); ii <= incumbent.last_open_ii(); ++ii) {
      confirm_claim(task, ii, task.budget);
      refuted += incumbent.ii_lower_bound() > ii ? 1 : 0;
    }
    if (optimum.feasible()) {
      ASSERT_EQ(incumbent.ii(), optimum.ii) << sample.describe();
      improved += incumbent.value() > optimum.objective_value ? 1 : 0;
      confirm_claim(task, optimum.ii, task.budget);
      ASSERT_EQ(incumbent.value(), optimum.objective_value) << sample.describe();
    }
    ASSERT_EQ(incumbent.status(), optimum.status) << sample.describe();
  }
  EXPECT_GT(refuted, 10);
  EXPECT_GT(improved, 5);
}

TEST(Confirmation, ProvesNothingWithoutABudget) {
  Problem problem = chain(2, 2);
  problem.add_dependence({1, 0, 2, 2});  // At II 2 both are forced into one slot.
  const Options options;
  solving::Call call(problem, options);
  const Task task = call.task();
  Budget none = task.budget.part(0);
  confirm_claim(task, 2, none);
  EXPECT_EQ(task.incumbent.ii_lower_bound(), 2);
  confirm_claim(task, 2, task.budget);
  EXPECT_EQ(task.incumbent.ii_lower_bound(), 3);
}

/// Bin packing that branch and cut takes long to settle.
Problem hard_packing() {
  Problem problem = chain(14, 2);
  problem.resources[0].capacity = 20;
  for (int op = 0; op < 14; ++op) {
    problem.operations[op].uses[0].amount = 4 + op * 5 % 9;
    problem.operations[op].uses[0].cycles = 1 + op % 2;
  }
  return problem;
}

TEST_F(IntegerPrograms, AreSilentAndRepeatableOnManyThreads) {
  const auto run = [] {
    Result result = solve(hard_packing(), {.method = Method::ilp, .effort = 100});
    result.seconds = 0;
    return result;
  };
  ::testing::internal::CaptureStdout();
  ::testing::internal::CaptureStderr();
  const Result alone = run();
  std::vector<std::future<Result>> others(4);
  for (std::future<Result>& other : others) {
    other = std::async(std::launch::async, run);
  }
  for (std::future<Result>& other : others) {
    EXPECT_TRUE(other.get() == alone);
  }
  const std::string errors = ::testing::internal::GetCapturedStderr();
  EXPECT_EQ(::testing::internal::GetCapturedStdout() + errors, "");
  EXPECT_EQ(alone.status, Status::feasible);
}

TEST_F(IntegerPrograms, CanBeCancelled) {
  std::atomic<bool> cancel = false;
  const Result result = solve(
      hard_packing(), {.method = Method::ilp,
                       .time_limit = std::numeric_limits<double>::infinity(),
                       .on_progress = [&](const Progress& now) { cancel = now.ii.has_value(); },
                       .cancel = &cancel});
  EXPECT_EQ(result.status, Status::feasible);
}

TEST_F(IntegerPrograms, RefuseWhatIsTooLarge) {
  const auto error = [](const Problem& problem, Options options) {
    options.method = Method::ilp;
    return error_of([&] { solve(problem, options); });
  };
  const std::string long_ii = error(chain(3, 5, 10'000), {});
  EXPECT_TRUE(mentions(long_ii, "the decomp+ model at II 30000 is too large, with about"));
  EXPECT_TRUE(mentions(long_ii, "use the solve method 'auto' instead"));
  EXPECT_TRUE(mentions(error(chain(2, 1'000'000'000), {}), "has start times up to"));

  Problem heavy = chain(2, 1);
  heavy.operations[1].weight = 1'000'000'000;
  EXPECT_TRUE(mentions(error(heavy, {.objective = Objective::weighted}), "objective values up to"));

  Problem wide = chain(2, 1);
  wide.resources[0].capacity = 999'999'999;
  wide.operations[0].uses[0].amount = wide.operations[1].uses[0].amount = 500'000'000;
  EXPECT_TRUE(mentions(error(wide, {}), "has capacities up to 999999999"));
}

}  // namespace
}  // namespace loopfold::ilp
