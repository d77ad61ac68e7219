// The published values (Ayala 2011, Tables 2.7 and 3.6) on the public ST200 loops.
#include <gtest/gtest.h>

#include <cstdlib>
#include <string>
#include <tuple>

#include "loopfold/io.hpp"
#include "support/paths.hpp"
#include "thesis/ilp/helpers.hpp"
#include "thesis/ilp/model_spec.hpp"
#include "thesis/lp/branch_and_cut.hpp"

namespace loopfold::ilp {
namespace {

class RealLoopsOfTheSt200 : public ::testing::Test {
 protected:
  void SetUp() override {
    if (!testing::data_folder()) {
      GTEST_SKIP() << "the real loops are absent";
    }
  }

  static Problem loop(const std::string& name) {
    return read_problem((testing::data_folder().value() / "st200" / (name + ".dzn")).string());
  }

  static Options unhurried(Formulation formulation) {
    return {.formulation = formulation, .time_limit = std::numeric_limits<double>::infinity()};
  }
};

// The strengthened relaxations of the five largest loops take seconds, so they run on request.
TEST_F(RealLoopsOfTheSt200, LinearBounds) {
  const bool thorough = std::getenv("LOOPFOLD_THOROUGH") != nullptr;
  for (const auto& [name, ii, plain, strengthened] :
       {std::tuple("easy_1", 19, 25.0, 25.0), std::tuple("easy_2", 8, 9.5, 10.406),
        std::tuple("easy_5", 10, 9.0, 9.96), std::tuple("easy_6", 10, 7.5, 7.8),
        std::tuple("hard_1", 21, 29.0, 29.5), std::tuple("hard_2", 26, 31.5, 31.5),
        std::tuple("hard_3", 16, 15.509, 16.974), std::tuple("hard_9", 9, 15.0, 15.25),
        std::tuple("hard_10", 15, 15.5, 17.240), std::tuple("hard_11", 11, 14.5, 15.203)}) {
    for (const Formulation formulation : formulations) {
      if (!thorough && is_strengthened(formulation) && ii >= 15) {
        continue;
      }
      SCOPED_TRACE(std::string(name) + " " + std::string(to_string(formulation)));
      const Bound result = bound(loop(name), BoundMethod::lp, unhurried(formulation));
      EXPECT_EQ(result.ii_lower_bound, ii);
      EXPECT_NEAR(result.objective_lower_bound.value(),
                  is_strengthened(formulation) ? strengthened : plain, 0.002);
    }
  }
}

// Two are one above the published bound, and are the optimal II: medium_3 by Theorem 3, and hard_8
// already by the packing bound.
TEST_F(RealLoopsOfTheSt200, ColumnGenerationBounds) {
  for (const auto& [name, ii] :
       {std::pair("easy_3", 24), std::pair("easy_4", 12), std::pair("medium_1", 13),
        std::pair("medium_2", 12), std::pair("medium_3", 32), std::pair("hard_4", 59),
        std::pair("hard_5", 15), std::pair("hard_6", 20), std::pair("hard_7", 41),
        std::pair("hard_8", 30)}) {
    Options options = unhurried(Formulation::decomp_plus);
    options.objective = Objective::none;
    const Bound result = bound(loop(name), BoundMethod::colgen, options);
    EXPECT_EQ(result.ii_lower_bound, ii) << name;
    EXPECT_TRUE(result.complete) << name;
  }
}

// Without Theorem 3, medium_3 stays at the thesis's 31.
TEST_F(RealLoopsOfTheSt200, PublishedColumnGenerationBounds) {
  for (const auto& [name, ii] : {std::pair("easy_4", 12), std::pair("medium_1", 13),
                                 std::pair("medium_3", 31), std::pair("hard_5", 15)}) {
    Options options = unhurried(Formulation::decomp);
    options.objective = Objective::none;
    options.published = true;
    EXPECT_EQ(bound(loop(name), BoundMethod::colgen, options).ii_lower_bound, ii) << name;
  }
}

TEST_F(RealLoopsOfTheSt200, TheStrengthenedFormulationsProveSmallLoops) {
  if (!lp::has_cbc) {
    GTEST_SKIP() << "built without CBC";
  }
  for (const auto& [name, ii, length] :
       {std::tuple("easy_6", 10, 10), std::tuple("hard_9", 9, 16)}) {
    for (const Formulation formulation : {Formulation::decomp_plus, Formulation::direct_plus}) {
      Options options = unhurried(formulation);
      options.method = Method::ilp;
      const Result result = solve(loop(name), options);
      EXPECT_EQ(result.status, Status::optimal) << name;
      EXPECT_EQ(result.schedule.value().ii, ii) << name;
      EXPECT_EQ(result.length, length) << name;
    }
  }
}

}  // namespace
}  // namespace loopfold::ilp
