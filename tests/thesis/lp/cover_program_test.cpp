// The packing bound's own simplex, against CLP.
#include "solver/bounds/cover_program.hpp"

#include <gtest/gtest.h>

#include <cstdint>
#include <numeric>
#include <vector>

#include "solver/core/random.hpp"
#include "thesis/lp/simplex.hpp"

namespace loopfold::bounds {
namespace {

using Copies = std::vector<std::int64_t>;

Copies pattern_with(int item, int items, Random& random) {
  Copies pattern(items);
  ++pattern[item];
  for (int more = random.below(5); more > 0; --more) {
    ++pattern[random.below(items)];
  }
  return pattern;
}

double optimum_by_clp(const Copies& needed, const std::vector<Copies>& patterns) {
  lp::Model model{.columns = std::vector<lp::Column>(patterns.size(), {.cost = 1})};
  for (int item = 0; item < count(needed); ++item) {
    lp::Row row{.lower = needed[item]};
    for (int column = 0; column < count(patterns); ++column) {
      if (patterns[column][item] > 0) {
        row.terms.push_back({column, patterns[column][item]});
      }
    }
    model.add_row(row);
  }
  Budget budget;
  lp::Simplex simplex(model);
  EXPECT_EQ(simplex.solve(budget), lp::Outcome::optimal);
  return simplex.objective();
}

void expect_optimal(const CoverProgram& program, const Copies& needed,
                    const std::vector<Copies>& patterns) {
  const double optimum = optimum_by_clp(needed, patterns);
  const std::vector<double> shares = program.shares();
  const std::vector<double>& duals = program.duals();
  EXPECT_NEAR(std::accumulate(shares.begin(), shares.end(), 0.0), optimum, 1e-4);
  EXPECT_NEAR(std::inner_product(duals.begin(), duals.end(), needed.begin(), 0.0), optimum, 1e-4);
  for (const Copies& pattern : patterns) {
    EXPECT_LE(std::inner_product(duals.begin(), duals.end(), pattern.begin(), 0.0), 1 + 1e-7);
  }
}

TEST(CoverProgram, ReachesTheOptimumInEveryRound) {
  for (int seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int items = 1 + random.below(seed % 10 == 0 ? 120 : 25);
    Copies needed;
    for (int item = 0; item < items; ++item) {
      needed.push_back(seed % 2 == 0 ? 1 : random.below(6));
    }
    CoverProgram program(needed);
    std::vector<Copies> patterns;
    for (int round = 0; round < 6; ++round) {
      for (int item = 0; item < items; ++item) {
        program.add_pattern(patterns.emplace_back(pattern_with(item, items, random)));
      }
      Budget budget;
      ASSERT_TRUE(program.solve(budget));
      expect_optimal(program, needed, patterns);
    }
  }
}

TEST(CoverProgram, StopsWithTheBudget) {
  CoverProgram program(Copies{1, 1});
  program.add_pattern(Copies{1, 1});
  Budget whole;
  Budget part = whole.part(1);
  EXPECT_FALSE(program.solve(part));
}

}  // namespace
}  // namespace loopfold::bounds
