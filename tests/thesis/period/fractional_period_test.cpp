#include "thesis/period/fractional_period.hpp"

#include <gtest/gtest.h>

#include <cstdint>
#include <numeric>
#include <vector>

#include "loopfold/explain.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/text.hpp"
#include "loopfold/views.hpp"
#include "solver/core/random.hpp"

namespace loopfold::period {
namespace {

/// Raises `best` to the ratio of every simple circuit that goes on from `node` back to `first`.
void walk(const Problem& problem, int first, int node, Ratio so_far, std::vector<bool>& visited,
          Ratio& best) {
  visited[node] = true;
  for (const Dependence& arc : problem.dependences) {
    const Ratio sum{so_far.numerator + arc.latency, so_far.denominator + arc.distance};
    if (arc.from == node && arc.to == first) {
      best = sum.numerator * best.denominator > best.numerator * sum.denominator ? sum : best;
    } else if (arc.from == node && !visited[arc.to]) {
      walk(problem, first, arc.to, sum, visited, best);
    }
  }
  visited[node] = false;
}

TEST(FractionalPeriod, IsTheLargestRatioOfAnyCircuit) {
  int fractional = 0;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    Random random(seed);
    Problem problem{.operations = std::vector<Operation>(5)};
    for (int arc = 0; arc < 10; ++arc) {
      const int from = random.below(5);
      const int to = random.below(5);
      problem.add_dependence(
          {from, to, random.between(-2, 9), random.between(from < to ? 0 : 1, 6)});
    }
    Ratio best;
    std::vector<bool> visited(5);
    for (int first = 0; first < 5; ++first) {
      walk(problem, first, first, {0, 0}, visited, best);
    }
    const std::int64_t common = std::gcd(best.numerator, best.denominator);
    ASSERT_EQ(fractional_period(problem),
              (Ratio{best.numerator / common, best.denominator / common}))
        << seed;
    fractional += best.denominator > common ? 1 : 0;
  }
  EXPECT_GT(fractional, 300);
}

TEST(FractionalPeriod, IsAbsentWithoutAPeriodOrBeyond64Bits) {
  constexpr std::int64_t huge = 1'000'000'000;
  EXPECT_FALSE(fractional_period({.operations = {{"a"}}, .dependences = {{0, 0, 1, 0}}}));
  EXPECT_FALSE(fractional_period({.operations = {{"a"}}, .dependences = {{0, 0, huge, huge - 1}}}));
  EXPECT_EQ(fractional_period({.operations = {{"a"}}, .dependences = {{0, 0, huge, 999}}}),
            (Ratio{huge, 999}));
}

TEST(FractionalPeriod, IsShownByBoundAndExplain) {
  const Problem loop{.operations = {{"a"}, {"b"}}, .dependences = {{0, 1, 4}, {1, 0, 3, 2}}};
  const Bound found = bound(loop, BoundMethod::mii);
  EXPECT_EQ(found.fractional_period, (Ratio{7, 2}));
  EXPECT_NE(to_text(loop, found).find("period     7/2"), std::string::npos);
  const Explanation explanation = explain(loop, {.effort = 100});
  EXPECT_NE(to_text(loop, explanation).find("fractional period of 7/2"), std::string::npos);
  EXPECT_NE(write_explanation(loop, explanation).find(R"({"numerator": 7, "denominator": 2})"),
            std::string::npos);
}

}  // namespace
}  // namespace loopfold::period
