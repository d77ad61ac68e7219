// The oracle judges every solver, so it is itself judged by the plainest search there is: every
// vector of starts in a window, each put to the verifier.
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <optional>

#include "loopfold/verify.hpp"
#include "solver/core/metrics.hpp"
#include "support/enumerate.hpp"
#include "support/random_problem.hpp"

namespace loopfold::testing {
namespace {

/// Steps through starts below `window` and all alternatives, like an odometer.
bool advance(const Problem& problem, Time window, Schedule& schedule) {
  for (int op = 0; op < std::ssize(schedule.starts); ++op) {
    if (++schedule.starts[op] < window) {
      return true;
    }
    schedule.starts[op] = 0;
    if (++schedule.alternatives[op] < std::ssize(problem.operations[op].alternatives)) {
      return true;
    }
    schedule.alternatives[op] = 0;
  }
  return false;
}

std::optional<std::int64_t> best_in_window(const Problem& problem, Objective objective, Time ii,
                                           Time window) {
  Schedule schedule{ii, std::vector<Time>(problem.operations.size()),
                    std::vector<int>(problem.operations.size())};
  std::optional<std::int64_t> best;
  for (bool more = true; more; more = advance(problem, window, schedule)) {
    if (std::ranges::min(schedule.starts) == 0) {
      const std::int64_t value = objective_value(problem, schedule, objective);
      if ((!best || value < *best) && verify(problem, schedule).ok()) {
        best = value;
      }
    }
  }
  return best;
}

TEST(Oracle, ItsSchedulesAreValidAndWorthWhatItSays) {
  for (std::uint64_t seed = 0; seed < 2000; ++seed) {
    const Problem problem = random_problem(seed, all_features);
    const Objective objective = random_objective(seed);
    const Optimum optimum = enumerate(problem, objective);
    if (optimum.feasible()) {
      ASSERT_EQ(verify(problem, optimum.schedule).violations, std::vector<std::string>{}) << seed;
      ASSERT_EQ(objective_value(problem, optimum.schedule, objective), optimum.objective_value)
          << seed;
    }
  }
}

TEST(Oracle, NoScheduleInAWindowBeatsIt) {
  Features features = all_features;
  features.max_operations = 3;
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    const Problem problem = random_problem(seed, features);
    const Objective objective = random_objective(seed);
    for (Time ii = 1; ii <= 5; ++ii) {
      const Optimum optimum = enumerate(problem, objective, ii);
      if (const auto best = best_in_window(problem, objective, ii, 9)) {
        ASSERT_TRUE(optimum.feasible()) << seed << " at II " << ii;
        ASSERT_LE(optimum.objective_value, *best) << seed << " at II " << ii;
      }
    }
  }
}

TEST(Oracle, NoScheduleInAWindowStallsLess) {
  Features features = all_features;
  features.max_operations = 3;
  features.late_latencies = true;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const Problem problem = random_problem(seed, features);
    for (Time ii = 1; ii <= 4; ++ii) {
      if (const auto best = best_in_window(problem, Objective::stalls, ii, 12)) {
        const Optimum optimum = enumerate(problem, Objective::stalls, ii);
        ASSERT_TRUE(optimum.feasible()) << seed << " at II " << ii;
        ASSERT_LE(optimum.objective_value, *best) << seed << " at II " << ii;
      }
    }
  }
}

TEST(Oracle, WhatItCallsInfeasibleHasNoScheduleAtLargerIIs) {
  Features features = all_features;
  features.max_operations = 4;
  int infeasible = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const Problem problem = random_problem(seed, features);
    if (!enumerate(problem, Objective::none).feasible()) {
      ++infeasible;
      for (Time ii = 1; ii <= 20; ++ii) {
        ASSERT_FALSE(enumerate(problem, Objective::none, ii).feasible()) << seed << " at " << ii;
      }
    }
  }
  EXPECT_GT(infeasible, 30);
  EXPECT_LT(infeasible, 200);
}

TEST(Oracle, PlainProblemsAlwaysHaveASchedule) {
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    ASSERT_TRUE(enumerate(random_problem(seed), Objective::none).feasible()) << seed;
  }
}

}  // namespace
}  // namespace loopfold::testing
