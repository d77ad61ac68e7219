#include "solver/core/real.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>

namespace loopfold {
namespace {

TEST(Real, ExpAndLogAgreeWithTheLibrary) {
  for (int step = -7000; step <= 7000; ++step) {
    const double exponent = step * 0.0999;
    EXPECT_NEAR(portable_exp(exponent) / std::exp(exponent), 1, 1e-9) << exponent;
    EXPECT_NEAR(portable_log(std::exp(exponent)), exponent, 1e-9) << exponent;
  }
}

TEST(Real, SumsEverySquare) {
  constexpr std::array<double, 7> terms{1, 2, 3, 4, 5, 6, 7};
  for (int size = 0; size <= 7; ++size) {
    EXPECT_EQ(6 * sum_of_squares(terms.data(), size), size * (size + 1) * (2 * size + 1));
  }
}

}  // namespace
}  // namespace loopfold
