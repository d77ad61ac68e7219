// Late latencies: their ranges, and the stalls as the verifier, the metrics and the oracle count
// them.
#include <gtest/gtest.h>

#include <cstdint>
#include <string>
#include <vector>

#include "loopfold/error.hpp"
#include "loopfold/io.hpp"
#include "loopfold/verify.hpp"
#include "solver/core/metrics.hpp"
#include "support/enumerate.hpp"
#include "support/paths.hpp"
#include "support/random_problem.hpp"

namespace loopfold::testing {
namespace {

Problem load_and_use(Late late, std::int64_t distance = 0) {
  Problem problem{.operations = {{"load"}, {"use"}}};
  problem.add_dependence({.from = 0, .to = 1, .latency = 3, .distance = distance, .late = late});
  return problem;
}

bool verifier_accepts(const Problem& problem, const Schedule& schedule, std::int64_t stalls) {
  return verify(problem, Result{.status = Status::feasible,
                                .objective = Objective::stalls,
                                .schedule = schedule,
                                .objective_value = stalls,
                                .length = Result::unclaimed,
                                .stages = Result::unclaimed})
      .ok();
}

TEST(Stalls, CountTheCyclesThatALateValueIsAwaited) {
  struct Case {
    Time use = 0;
    std::int64_t distance = 0;
    std::int64_t stalls = 0;
  };
  for (const auto& [use, distance, stalls] :
       {Case{3, 0, 90}, Case{11, 0, 10}, Case{12, 0, 0}, Case{40, 0, 0}, Case{0, 2, 40}}) {
    const Problem problem = load_and_use({12, 10}, distance);
    const Schedule schedule{4, {0, use}, {0, 0}};
    EXPECT_EQ(objective_value(problem, schedule, Objective::stalls), stalls);
    EXPECT_TRUE(verifier_accepts(problem, schedule, stalls));
    EXPECT_FALSE(verifier_accepts(problem, schedule, stalls + 1));
  }
}

TEST(Stalls, APercentageOutOfRangeIsRefused) {
  EXPECT_NO_THROW(validate(load_and_use({12, 100})));
  EXPECT_THROW(validate(load_and_use({12, -1})), Error);
  try {
    validate(load_and_use({12, 101}));
    ADD_FAILURE();
  } catch (const Error& error) {
    EXPECT_STREQ(error.what(),
                 "dependence 'load' -> 'use': late percent must be at most 100, not 101");
  }
}

TEST(Stalls, TheOracleTheMetricsAndTheVerifierAgree) {
  Features features = all_features;
  features.late_latencies = true;
  features.max_operations = 4;
  int unavoidable = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const Problem problem = random_problem(seed, features);
    const Optimum best = enumerate(problem, Objective::stalls);
    ASSERT_EQ(best.ii, enumerate(problem, Objective::none).ii) << seed;
    if (best.feasible()) {
      ASSERT_TRUE(verifier_accepts(problem, best.schedule, best.objective_value)) << seed;
      ASSERT_EQ(objective_value(problem, best.schedule, Objective::stalls), best.objective_value);
      unavoidable += best.objective_value > 0 ? 1 : 0;
    }
  }
  EXPECT_GT(unavoidable, 50);
}

// The figures of docs/formats.md.
TEST(Stalls, TheExampleGivesItsLoadsSlackAtTheSameII) {
  Problem problem = read_problem((source_folder() / "examples/cache_miss.json").string());
  const Optimum shortest = enumerate(problem, Objective::length);
  const Optimum patient = enumerate(problem, Objective::stalls);
  EXPECT_EQ(shortest.ii, 2);
  EXPECT_EQ(patient.ii, 2);
  EXPECT_GE(objective_value(problem, shortest.schedule, Objective::stalls), 98);
  EXPECT_EQ(patient.objective_value, 10);
  problem.register_files[0].capacity = 15;
  EXPECT_EQ(enumerate(problem, Objective::stalls).objective_value, 0);
}

}  // namespace
}  // namespace loopfold::testing
