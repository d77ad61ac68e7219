// Floating-point functions that give the same bits everywhere. The standard library's round or add
// up differently from one platform to the next, which would change the course of a search.
#pragma once

#include <bit>
#include <cassert>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace loopfold {

/// Good to nine digits, for an exponent between -700 and 700.
inline double portable_exp(double exponent) {
  assert(std::abs(exponent) <= 700);
  const auto biased_power = static_cast<std::int64_t>(exponent * std::numbers::log2e + 1023.5);
  const double x = exponent - static_cast<double>(biased_power - 1023) * std::numbers::ln2;
  const double square = x * x;
  const double low = 1 + x + square * (1.0 / 2 + x * (1.0 / 6));
  const double high =
      1.0 / 24 + x * (1.0 / 120) + square * (1.0 / 720 + x * (1.0 / 5040) + square * (1.0 / 40320));
  return (low + square * square * high) * std::bit_cast<double>(biased_power << 52U);
}

/// Good to nine decimals, for a positive number.
inline double portable_log(double number) {
  assert(number > 0);
  int power = 0;
  const double fraction = std::frexp(number, &power) * std::numbers::sqrt2;
  const double x = (fraction - 1) / (fraction + 1);
  double series = 0;
  for (const double coefficient : {1.0 / 11, 1.0 / 9, 1.0 / 7, 1.0 / 5, 1.0 / 3, 1.0}) {
    series = series * x * x + coefficient;
  }
  return 2 * x * series + (power - 0.5) * std::numbers::ln2;
}

/// Four terms at a time, so that the additions overlap.
inline double sum_of_squares(const double* terms, int size) {
  double sum = 0;
  int at = 0;
  for (; at + 4 <= size; at += 4) {
    sum += (terms[at] * terms[at] + terms[at + 1] * terms[at + 1]) +
           (terms[at + 2] * terms[at + 2] + terms[at + 3] * terms[at + 3]);
  }
  for (; at < size; ++at) {
    sum += terms[at] * terms[at];
  }
  return sum;
}

}  // namespace loopfold
