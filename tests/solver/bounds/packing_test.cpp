#include "solver/bounds/packing.hpp"

#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "loopfold/io.hpp"
#include "loopfold/verify.hpp"
#include "solver/core/arithmetic.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"
#include "support/paths.hpp"
#include "support/random_problem.hpp"

namespace loopfold::bounds {
namespace {

Problem bin_packing(std::int64_t capacity, const std::vector<std::int64_t>& amounts) {
  Problem problem;
  problem.add_resource({"bin", capacity});
  for (const std::int64_t amount : amounts) {
    const std::string name = "op" + std::to_string(problem.operations.size());
    problem.add_operation({.name = name, .uses = {{.amount = amount}}});
  }
  return problem;
}

std::vector<std::string> faults_of_packing(const Problem& problem, const Certificate& certificate) {
  return verify(problem, Result{.ii_lower_bound = certificate.ii_bound, .certificate = certificate})
      .violations;
}

TEST(PackingBound, CountsWhatCannotShareASlotWithSmallWeights) {
  Budget budget;
  const Certificate halves = packing_bound(bin_packing(10, {4, 4, 4, 4, 4, 7}), budget).value();
  EXPECT_EQ(halves.ii_bound, 4);
  EXPECT_EQ(halves.weights, (std::vector<std::int64_t>{1, 1, 1, 1, 1, 2}));
  EXPECT_EQ(halves.slot_capacity, 2);
}

TEST(PackingBound, StandsAsideWhereTheResourceBoundIsAsGood) {
  Budget budget;
  EXPECT_FALSE(packing_bound(bin_packing(2, {1, 1, 1, 1, 1}), budget));
  EXPECT_FALSE(packing_bound(bin_packing(10, {7, 3, 6, 4}), budget));
  EXPECT_FALSE(packing_bound({}, budget));
}

TEST(PackingBound, HandlesManyOperationsAndLargeAmounts) {
  Budget budget;
  const std::vector<std::int64_t> amounts(100'000, 333'333'334);
  EXPECT_EQ(packing_bound(bin_packing(1'000'000'000, amounts), budget).value().ii_bound, 50'000);
}

TEST(PackingBound, NeverExceedsTheOptimumAndAlwaysVerifies) {
  int certificates = 0;
  for (int seed = 0; seed < 1500; ++seed) {
    testing::Features features{.max_operations = 6};
    features.alternatives = features.offsets = features.long_uses = seed % 3 == 0;
    const Problem problem = testing::random_problem(seed, features);
    Budget budget;
    if (const std::optional<Certificate> certificate = packing_bound(problem, budget)) {
      ++certificates;
      ASSERT_TRUE(faults_of_packing(problem, *certificate).empty()) << testing::describe(problem);
      const testing::Optimum optimum = testing::enumerate(problem, Objective::none);
      ASSERT_LE(certificate->ii_bound, optimum.feasible() ? optimum.ii : infinity);
    }
  }
  EXPECT_GT(certificates, 20);
}

TEST(PackingBound, VerifiesWhereverTheBudgetEnds) {
  std::vector<std::int64_t> amounts;
  for (int op = 0; op < 40; ++op) {
    amounts.push_back(26 + op * 17 % 29);
  }
  const Problem problem = bin_packing(100, amounts);
  Budget whole;
  ASSERT_TRUE(packing_bound(problem, whole));
  int certificates = 0;
  for (std::int64_t ticks = whole.spent(); ticks > 0; ticks = ticks * 3 / 4) {
    Budget part = whole.part(ticks);
    if (const std::optional<Certificate> certificate = packing_bound(problem, part)) {
      ++certificates;
      EXPECT_TRUE(faults_of_packing(problem, *certificate).empty());
    }
  }
  EXPECT_GT(certificates, 2);
}

TEST(PackingBound, OnTheRealLoopsWithRandomDemands) {
  const auto folder = testing::data_folder();
  if (!folder) {
    GTEST_SKIP() << "the real loops are absent";
  }
  for (const auto& [name, ii] : {std::pair("easy_3.dzn", 24), std::pair("medium_3.dzn", 31),
                                 std::pair("hard_4.dzn", 59), std::pair("hard_7.dzn", 41)}) {
    Budget budget;
    const Problem problem = read_problem((*folder / "st200" / name).string());
    EXPECT_EQ(packing_bound(problem, budget).value().ii_bound, ii) << name;
  }
}

}  // namespace
}  // namespace loopfold::bounds
