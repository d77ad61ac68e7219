// The search knows one kind of fact: a lower bound on a variable or on its negative. A Boolean is a
// variable from 0 to 1. Facts are made when needed, so a wide domain costs no more than a narrow
// one.
#pragma once

#include <cassert>
#include <compare>
#include <cstdint>

#include "solver/search/view.hpp"

namespace loopfold::search {

inline constexpr int max_variables = 1 << 21;
inline constexpr std::int64_t max_value = std::int64_t{1} << 40;

/// `view >= bound`, packed so that the stronger of two literals on a view is the larger, and so
/// that negation is one exclusive or.
struct Literal {
  static constexpr unsigned bound_bits = 42;
  static constexpr std::uint64_t bound_mask = (std::uint64_t{1} << bound_bits) - 1;
  static constexpr std::int64_t bias = bound_mask / 2;

  std::uint64_t bits = 0;

  [[nodiscard]] constexpr View view() const {
    return View::at_index(static_cast<int>(bits >> bound_bits));
  }
  [[nodiscard]] constexpr std::int64_t bound() const {
    return static_cast<std::int64_t>(bits & bound_mask) - bias;
  }
  constexpr Literal operator!() const { return {bits ^ (2 * bound_mask + 1)}; }
  constexpr auto operator<=>(const Literal&) const = default;
};

constexpr Literal at_least(View view, std::int64_t bound) {
  assert(bound >= -Literal::bias && bound <= Literal::bias + 1);
  return {(static_cast<std::uint64_t>(view.index()) << Literal::bound_bits) +
          static_cast<std::uint64_t>(bound + Literal::bias)};
}

constexpr Literal at_most(View view, std::int64_t bound) {
  return at_least(negative(view), -bound);
}

/// For a Boolean.
constexpr Literal holds(View view) { return at_least(view, 1); }

}  // namespace loopfold::search
