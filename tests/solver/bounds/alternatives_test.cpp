#include "solver/bounds/alternatives.hpp"

#include <gtest/gtest.h>

#include "solver/bounds/resource.hpp"
#include "solver/core/random.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"

namespace loopfold::bounds {
namespace {

TEST(UnequalAlternatives, TheBoundHoldsAndOftenBeatsThePlainOne) {
  int better = 0;
  for (int seed = 0; seed < 600; ++seed) {
    Random random(seed);
    Problem problem{
        .resources = {{"a", random.between(1, 2)}, {"b", random.between(4, 7)}, {"c", 2}}};
    for (int op = 0; op < 5; ++op) {
      Operation operation{.name = "o" + std::to_string(op)};
      operation.alternatives = {{{0, 1, 0, random.between(1, 2)}},
                                {{1, random.between(3, 4), random.between(0, 1)}}};
      if (random.percent(30)) {
        operation.alternatives.push_back({{2, 2, 0, 2}, {1}});
      }
      problem.add_operation(operation);
    }
    const Time bound = bound_by_alternatives(problem).ii_bound;
    ASSERT_LE(bound, testing::enumerate(problem, Objective::none).ii) << testing::describe(problem);
    better += bound > resource_bound(problem).ii_bound ? 1 : 0;
  }
  EXPECT_GT(better, 200);
}

// A vector operation takes one of 6 vector units, or 8 of 12 scalar ones.
TEST(UnequalAlternatives, AResourceServesOnlyWholeUses) {
  Problem problem{.resources = {{"scalar", 12}, {"vector", 6}}};
  problem.add_operation({.name = "index", .uses = {{0}}});
  for (int op = 0; op < 17; ++op) {
    problem.add_operation({.name = "v" + std::to_string(op), .alternatives = {{{1}}, {{0, 8}}}});
  }
  EXPECT_EQ(bound_by_alternatives(problem).ii_bound, 3);
  EXPECT_EQ(bound_by_alternatives(unroll(problem, 7)).ii_bound, 17);
}

}  // namespace
}  // namespace loopfold::bounds
