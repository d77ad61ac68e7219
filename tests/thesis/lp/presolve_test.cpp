#include "thesis/lp/presolve.hpp"

#include <gtest/gtest.h>

namespace loopfold::lp {
namespace {

/// Columns 0 to 2 are a choice, and column 3 runs from 2 to 5.
bool survives(const Row& row) {
  const Model model{.columns = {{0, 1}, {0, 1}, {0, 1}, {2, 5}},
                    .rows = {{{{0}, {1}, {2}}, 1, 1}, row}};
  return without_slack_rows(model).rows.size() == 2;
}

TEST(Presolve, DropsARowOnlyIfItCannotBind) {
  EXPECT_FALSE(survives({.terms = {{0, 2}, {1, 3}, {3, -1}}, .upper = 1}));
  EXPECT_TRUE(survives({.terms = {{0, 2}, {1, 3}, {3, -1}}, .upper = 0}));
  EXPECT_FALSE(survives({.terms = {{0, -2}, {1, -3}, {3, 2}}, .lower = 1}));
  EXPECT_TRUE(survives({.terms = {{0, -2}, {1, -3}, {3, 2}}, .lower = 2}));
  EXPECT_TRUE(survives({.terms = {{0, -1}}, .upper = -1}));
  EXPECT_TRUE(survives({.upper = -1}));
}

}  // namespace
}  // namespace loopfold::lp
