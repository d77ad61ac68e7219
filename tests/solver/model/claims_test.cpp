// The verifier on results: figures, bounds, status and limits.
#include <gtest/gtest.h>

#include <cstdint>

#include "loopfold/verify.hpp"
#include "solver/core/metrics.hpp"
#include "solver/model/sentences.hpp"
#include "support/enumerate.hpp"
#include "support/random_problem.hpp"

namespace loopfold::testing {
namespace {

class Claims : public ::testing::Test {
 protected:
  /// Sets one member of the result for the length of the call.
  template <typename Member, typename False>
  Sentences violations_with(Member& member, const False& claim) {
    const Member truth = member;
    member = claim;
    Sentences violations = verify(problem, result).violations;
    member = truth;
    return violations;
  }

  Problem problem = {.resources = {{"mem"}},
                     .register_files = {{"gpr"}},
                     .operations = {{.name = "load", .uses = {{0}}, .result = Value{}},
                                    {.name = "store", .weight = 2, .uses = {{0}}}},
                     .dependences = {{0, 1, 3}}};
  Result result = {
      .status = Status::optimal,
      .ii_lower_bound = 2,
      .bounds = {1, 2},
      .certificate =
          Certificate{.kind = Certificate::Kind::resource, .ii_bound = 2, .resources = {0}},
      .schedule = Schedule{2, {0, 3}},
      .objective_value = 4,
      .objective_lower_bound = 4,
      .length = 4,
      .stages = 2,
      .max_live = {2}};
};

TEST_F(Claims, SaysWhichAreCheckedAndWhichRestOnTheSearch) {
  Verification found = verify(problem, result);
  EXPECT_EQ(found.violations, Sentences{});
  EXPECT_TRUE(mentions(found.checked, "no schedule has an II below 2"));
  EXPECT_TRUE(mentions(found.checked, "MaxLive of 'gpr' is 2"));
  EXPECT_EQ(found.unchecked, Sentences{"no schedule at II 2 has an objective below 4"});

  result.certificate.reset();
  found = verify(problem, result);
  EXPECT_TRUE(found.ok());
  EXPECT_TRUE(mentions(found.unchecked, "no schedule has an II below 2"));
}

TEST_F(Claims, FalseFigures) {
  EXPECT_EQ(violations_with(result.length, 5), Sentences{"the length is 4, but the result says 5"});
  EXPECT_TRUE(mentions(violations_with(result.stages, 0), "the stage count is 2, but"));
  EXPECT_TRUE(mentions(violations_with(result.max_live[0], 1), "MaxLive of 'gpr' is 2, but"));
  EXPECT_TRUE(mentions(violations_with(result.max_live, std::vector<Time>{2, 2}), "2 MaxLive"));
  EXPECT_TRUE(mentions(violations_with(result.objective, Objective::weighted), "value is 6, but"));
  EXPECT_TRUE(mentions(violations_with(result.objective, Objective::registers), "value is 2, but"));
  EXPECT_TRUE(mentions(violations_with(result.objective, Objective::lifetimes), "value is 3, but"));
  EXPECT_TRUE(mentions(violations_with(result.objective, Objective::none), "value is 0, but"));
}

TEST_F(Claims, BoundsAboveValues) {
  EXPECT_TRUE(mentions(violations_with(result.ii_lower_bound, 3), "ii_lower_bound is 3, above"));
  EXPECT_TRUE(mentions(violations_with(result.objective_lower_bound, 5), "is 5, above"));
  EXPECT_TRUE(mentions(violations_with(result.bounds.recurrence, 3), "recurrence bound is 3"));
  EXPECT_TRUE(mentions(violations_with(result.bounds.resource, 3), "resource bound is 3"));
}

TEST_F(Claims, StatusMustFitBoundsAndSchedule) {
  EXPECT_TRUE(mentions(violations_with(result.ii_lower_bound, 1), "the status is optimal, but"));
  EXPECT_TRUE(mentions(violations_with(result.objective_lower_bound, 3), "is optimal, but"));
  EXPECT_TRUE(mentions(violations_with(result.schedule, std::nullopt), "the result has none"));
  EXPECT_TRUE(mentions(violations_with(result.status, Status::infeasible), "the result has one"));
  EXPECT_TRUE(mentions(violations_with(result.status, Status::unknown), "the result has one"));
  result.status = Status::feasible;
  EXPECT_EQ(violations_with(result.objective_lower_bound, 3), Sentences{});
}

TEST_F(Claims, OmittedFiguresClaimNothing) {
  const Result foreign = {.status = Status::feasible,
                          .schedule = Schedule{2, {-5, -2}},
                          .objective_value = Result::unclaimed,
                          .length = Result::unclaimed,
                          .stages = Result::unclaimed};
  const Verification found = verify(problem, foreign);
  EXPECT_EQ(found.violations, Sentences{});
  EXPECT_EQ(found.checked, Sentences{"the schedule keeps every rule at II 2"});
  EXPECT_EQ(found.unchecked, Sentences{});
}

TEST_F(Claims, TheResultsOwnLimitsBindItAndQualifyItsClaims) {
  EXPECT_EQ(violations_with(result.limits.max_stages, 1),
            Sentences{"the stage count is 2, above the result's max_stages of 1"});
  EXPECT_TRUE(mentions(violations_with(result.limits.max_ii, 0), "max_ii must be at least 1"));
  result.certificate.reset();
  result.limits.min_ii = 2;
  EXPECT_TRUE(mentions(verify(problem, result).checked, "below 2, given the result's min_ii 2"));
}

TEST_F(Claims, TheResultsLimitsCannotLoosenTheProblems) {
  problem.limits.max_length = 3;
  EXPECT_TRUE(mentions(violations_with(result.limits.max_length, 9), "problem's max_length of 3"));
}

TEST_F(Claims, InfeasibleIsConfirmedByABoundAboveMaxII) {
  const Result none = {.status = Status::infeasible, .certificate = result.certificate};
  EXPECT_EQ(verify(problem, none).unchecked, Sentences{"no schedule exists"});
  problem.limits.max_ii = 2;
  EXPECT_EQ(verify(problem, none).unchecked, Sentences{"no schedule exists"});
  problem.limits.max_ii = 1;
  EXPECT_TRUE(mentions(verify(problem, none).checked, "no schedule exists"));
  problem.limits = {.min_ii = 5, .max_ii = 4};
  EXPECT_EQ(verify(problem, Result{.status = Status::infeasible}).checked,
            Sentences{"no schedule exists"});
}

TEST_F(Claims, TheSolversFiguresAreTheVerifiers) {
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    const Problem drawn = random_problem(seed, all_features);
    const Objective objective = random_objective(seed);
    if (const Optimum optimum = enumerate(drawn, objective); optimum.feasible()) {
      const Result measured = {.status = Status::feasible,
                               .objective = objective,
                               .schedule = optimum.schedule,
                               .objective_value = optimum.objective_value,
                               .length = schedule_length(drawn, optimum.schedule),
                               .stages = stage_count(optimum.schedule),
                               .max_live = max_live(drawn, optimum.schedule)};
      ASSERT_EQ(verify(drawn, measured).violations, Sentences{}) << seed;
    }
  }
}

}  // namespace
}  // namespace loopfold::testing
