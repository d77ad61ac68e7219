// A quick slice of the soak, and checks that the soak can fail.
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <utility>

#include "soak/lib/judge.hpp"
#include "soak/lib/metamorphic.hpp"
#include "soak/lib/rivals.hpp"
#include "soak/lib/shrink.hpp"
#include "soak/lib/tiny.hpp"
#include "support/describe.hpp"
#include "support/paths.hpp"
#include "support/random_problem.hpp"

namespace loopfold::soak {
namespace {

void report_failure(const Failure& failure) {
  ADD_FAILURE() << failure.report << testing::describe(failure.problem);
}

TEST(Soak, TheDefaultMethodAndItsBoundsAgreeWithEnumeration) {
  const auto tallies =
      run_tiny({.count = 1500,
                .methods = contenders({"auto", "ims", "bound/mii", "bound/packing"}),
                .on_failure = report_failure});
  EXPECT_EQ(tallies.at("auto").closed, 1500);
}

TEST(Soak, EveryMethodAgreesWithEnumeration) {
  for (const auto& [method, tally] : run_tiny({.count = 45, .on_failure = report_failure})) {
    EXPECT_GT(tally.closed, 0) << method;
  }
}

TEST(Soak, RivalRunsAgreeOnMediumProblemsAndOnHugeNumbers) {
  for (const auto& [draw, problems] :
       {std::pair(&medium_problem, 40), std::pair(&crowded_problem, 40),
        std::pair(&extreme_problem, 300)}) {
    Comparisons comparisons;
    for (int seed = 0; seed < problems; ++seed) {
      compare_rivals(draw(seed), seed, 10, comparisons);
    }
    std::ranges::for_each(comparisons.failures, report_failure);
    EXPECT_GT(comparisons.proven, comparisons.open);
  }
}

TEST(Soak, DisguisedRealLoopsKeepTheirOptimum) {
  const auto folder = testing::data_folder();
  if (!folder) {
    GTEST_SKIP() << "the real loops are absent; set LOOPFOLD_DATA";
  }
  Comparisons comparisons;
  for (const Problem& loop : real_loops(*folder, 17)) {
    compare_disguises(loop, 0, 30, comparisons);
  }
  std::ranges::for_each(comparisons.failures, report_failure);
  EXPECT_GT(comparisons.proven, comparisons.open);
}

TEST(Soak, DisguisesChangeTheProblemButNotItsOptimum) {
  for (const Disguise how : all_disguises) {
    int changed = 0;
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
      const Problem problem =
          testing::random_problem(seed, seed % 2 == 0 ? testing::all_features : testing::all_rules);
      Problem variant = disguise(problem, how, seed);
      const testing::Optimum before = testing::enumerate(problem);
      const testing::Optimum after = testing::enumerate(variant);
      ASSERT_EQ(after.ii, before.ii) << testing::describe(variant);
      ASSERT_EQ(after.objective_value, before.objective_value) << testing::describe(variant);
      variant.name = problem.name;
      changed += variant == problem ? 0 : 1;
    }
    EXPECT_GT(changed, 150);
  }
}

TEST(Soak, AWrongAnswerIsAFault) {
  Trial trial = draw_trial(0, 5);
  Truth truth(trial);
  const Contender automatic = contenders({"auto"}).front();
  EXPECT_EQ(judge(automatic, truth, 200).kind, Verdict::Kind::closed);
  trial.problem.limits.min_ii = truth.best().ii + 1;  // The solver now answers another question.
  EXPECT_EQ(judge(automatic, truth, 200).rule, "ii_lower_bound is above the optimum");
}

TEST(Soak, ShrinkingKeepsOnlyWhatTheFailureNeeds) {
  Problem problem = testing::random_problem(2, testing::all_features);
  problem.add_dependence({1, 1, 40, 2});
  const Problem small = shrink(problem, [](const Problem& simpler) {
    validate(simpler);
    return std::ranges::any_of(simpler.dependences,
                               [](Dependence one) { return one.latency > 20; });
  });
  EXPECT_EQ(small,
            (Problem{.name = problem.name, .operations = {{"b"}}, .dependences = {{0, 0, 21, 0}}}));
}

TEST(Soak, ShrinkingTakesEveryRuleAwayAndKeepsTheProblemValid) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const Problem problem = testing::random_problem(seed, testing::all_rules);
    const Problem small = shrink(problem, [](const Problem& simpler) {
      validate(simpler);
      return !simpler.operations.empty();
    });
    EXPECT_EQ(small, (Problem{.name = problem.name, .operations = {{small.operations[0].name}}}))
        << testing::describe(small);
  }
}

}  // namespace
}  // namespace loopfold::soak
