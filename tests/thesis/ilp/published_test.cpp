// The published forms of the integer programs, their relaxations and their masters.
#include <gtest/gtest.h>

#include <map>
#include <string>
#include <string_view>

#include "thesis/ilp/helpers.hpp"
#include "thesis/lp/branch_and_cut.hpp"

namespace loopfold::ilp {
namespace {

Options as_published(Options options, Method method = Method::automatic) {
  options.method = method;
  options.published = true;
  options.stats = true;
  return options;
}

class PublishedIlp : public ::testing::Test {
 protected:
  void SetUp() override {
    if (!lp::has_cbc) {
      GTEST_SKIP() << "built without CBC";
    }
  }
};

TEST_F(PublishedIlp, ClaimsWhatEnumerationFinds) {
  int claims = 0;
  for (int seed = 0; seed < 160; ++seed) {
    const Sample sample(seed, 4);
    const testing::Optimum best = testing::enumerate(sample.problem, sample.options.objective);
    const Result result =
        solve(sample.problem, as_published(sample.with(formulations[seed / 2 % 4]), Method::ilp));
    ASSERT_EQ(result.status, best.status) << sample.describe();
    if (best.feasible()) {
      ASSERT_EQ(result.schedule.value().ii, best.ii) << sample.describe();
      ASSERT_EQ(result.objective_value, best.objective_value) << sample.describe();
    }
    claims += result.rests_on_floating_point ? 1 : 0;
  }
  EXPECT_GT(claims, 10);
  EXPECT_LT(claims, 150);
}

TEST_F(PublishedIlp, MarksOnlyWhatTheRootDoesNotProve) {
  // Three operations that each take two of three units: the relaxation fits them into two slots.
  Problem bulky = chain(3, 0);
  bulky.resources[0].capacity = 3;
  for (Operation& operation : bulky.operations) {
    operation.uses[0].amount = 2;
  }
  const Options options = as_published({.objective = Objective::none}, Method::ilp);
  const Result claimed = solve(bulky, options);
  EXPECT_EQ(claimed.schedule.value().ii, 3);
  EXPECT_TRUE(claimed.rests_on_floating_point);
  EXPECT_TRUE(mentions(claimed.reason, "floating point"));
  EXPECT_EQ(claimed.statistics->integer_programs, 2);
  EXPECT_EQ(claimed.statistics->closed_by, "ilp");

  EXPECT_FALSE(solve(chain(3, 0), options).rests_on_floating_point);
  EXPECT_FALSE(solve(bulky, {.method = Method::ilp}).rests_on_floating_point);
}

TEST_F(PublishedIlp, HasEveryPrintedRow) {
  // At II 4: four operations, four dependences of which one is implied, and two resources of which
  // one is unused. There are two stages.
  Problem problem = chain(4, 1);
  problem.add_dependence({0, 3, 1});
  problem.add_resource({"unused", 1});
  problem.limits.max_stages = 2;
  const auto size = [&](Formulation formulation) {
    const Options options{.objective = Objective::none, .formulation = formulation};
    const Statistics counts = *solve(problem, as_published(options, Method::ilp)).statistics;
    return std::pair<int, int>(counts.variables, counts.constraints);
  };
  EXPECT_EQ(size(Formulation::decomp), std::pair(4 * 4 + 4, 4 + 4 + 2 * 4));
  EXPECT_EQ(size(Formulation::decomp_plus), std::pair(4 * 4 + 4, 4 + 4 * 4 + 2 * 4));
  EXPECT_EQ(size(Formulation::direct), std::pair(4 * 8, 4 + 4 + 2 * 4));
  EXPECT_EQ(size(Formulation::direct_plus), std::pair(4 * 8, 4 + 4 * 8 + 2 * 4));
}

TEST_F(PublishedIlp, TakesNoOtherStep) {
  Problem problem = chain(4, 3);
  problem.add_dependence({3, 0, 1, 2});
  const std::map<Method, std::string> steps = {{Method::ilp, "ilp,"},
                                               {Method::hybrid, "retiming,slot ilp,"},
                                               {Method::lagrangian, "lagrangian dual,slot ilp,"},
                                               {Method::dsp, "retiming,list scheduling,"}};
  for (const auto& [method, expected] : steps) {
    std::string begun;
    Options options = as_published({}, method);
    options.on_log = [&](std::string_view line) {
      if (line.ends_with(": begins")) {
        line.remove_prefix(line.find("s  ") + 3);
        begun += std::string(line.substr(0, line.find(':'))) + ",";
      }
    };
    EXPECT_TRUE(solve(problem, options).schedule);
    EXPECT_EQ(begun, expected);
  }
}

TEST(Published, IsRefusedWhereItMeansNothing) {
  const Problem problem = chain(2, 1);
  for (const Method method : {Method::automatic, Method::ims, Method::lns}) {
    EXPECT_TRUE(mentions(error_of([&] { solve(problem, as_published({}, method)); }),
                         "'" + std::string(to_string(method)) + "' has no published form"));
  }
  EXPECT_TRUE(mentions(error_of([&] { bound(problem, BoundMethod::packing, as_published({})); }),
                       "'packing' has no published form"));
  const Options hinted = as_published({.hint = Schedule{2, {0, 1}}}, Method::dsp);
  EXPECT_TRUE(mentions(error_of([&] { solve(problem, hinted); }), "takes no hint"));
}

/// Infinite where the II is ruled out.
double value_at(const Sample& sample, BoundMethod method, const Options& options, Time ii) {
  const Bound found = bound(sample.problem, method, options, ii);
  EXPECT_TRUE(found.complete) << sample.describe();
  constexpr double ruled_out = 1e9;
  return found.objective_lower_bound.value_or(ruled_out);
}

// Section 3.5's equalities, and each master between its relaxation and the aided master.
TEST(PublishedMasters, AgreeInPairsAndLieBetweenTheRelaxationAndTheOptimum) {
  constexpr double rounding = 1e-4;
  int above_relaxation = 0;
  for (int seed = 0; seed < 120; ++seed) {
    const Sample sample(seed, 4);
    SCOPED_TRACE(sample.describe());
    const Time ii = bound(sample.problem, BoundMethod::mii).ii_lower_bound + seed % 3 / 2;
    const testing::Optimum best = testing::enumerate(sample.problem, sample.options.objective, ii);
    std::map<Formulation, double> masters;
    for (const Formulation formulation : formulations) {
      const Options aided = sample.with(formulation);
      const double relaxation = value_at(sample, BoundMethod::lp, as_published(aided), ii);
      const double master = value_at(sample, BoundMethod::colgen, as_published(aided), ii);
      const double aided_master = value_at(sample, BoundMethod::colgen, aided, ii);
      ASSERT_NEAR(relaxation, value_at(sample, BoundMethod::lp, aided, ii), rounding);
      ASSERT_GE(master, relaxation - rounding);
      ASSERT_LE(master, aided_master + rounding);
      ASSERT_TRUE(!best.feasible() || master <= static_cast<double>(best.objective_value));
      above_relaxation += master > relaxation + rounding ? 1 : 0;
      masters[formulation] = master;
    }
    ASSERT_NEAR(masters[Formulation::decomp], masters[Formulation::direct], rounding);
    ASSERT_NEAR(masters[Formulation::decomp_plus], masters[Formulation::direct_plus], rounding);
    ASSERT_GE(masters[Formulation::decomp_plus], masters[Formulation::decomp] - rounding);
  }
  EXPECT_GT(above_relaxation, 20);
}

// Without a circuit Theorem 3 says nothing, so the two implementations must agree.
TEST(PublishedMasters, HaveTheAidedValueWithoutCircuits) {
  for (int seed = 0; seed < 100; ++seed) {
    Sample sample(seed);
    std::erase_if(sample.problem.dependences, [](Dependence arc) { return arc.from >= arc.to; });
    const Options aided = sample.with(formulations[seed / 2 % 4]);
    const Bound expected = bound(sample.problem, BoundMethod::colgen, aided);
    const Bound found = bound(sample.problem, BoundMethod::colgen, as_published(aided));
    ASSERT_EQ(found.ii_lower_bound, expected.ii_lower_bound) << sample.describe();
    ASSERT_NEAR(found.objective_lower_bound.value_or(-1),
                expected.objective_lower_bound.value_or(-1), 1e-4)
        << sample.describe();
  }
}

}  // namespace
}  // namespace loopfold::ilp
