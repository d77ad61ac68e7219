// Integer arithmetic that rounds the mathematical way and saturates rather than overflows.
#pragma once

#include <algorithm>
#include <cstdint>

#include "loopfold/problem.hpp"

namespace loopfold {

__extension__ using Wide = __int128;

/// Beyond every time in a schedule, and small enough that three of them add up safely.
inline constexpr Time infinity = Time{1} << 61;

/// The divisor is positive here and in the next two.
constexpr Time floor_div(Time value, Time divisor) {
  return value / divisor - (value % divisor < 0 ? 1 : 0);
}

constexpr Time ceil_div(Time value, Time divisor) {
  return value / divisor + (value % divisor > 0 ? 1 : 0);
}

constexpr Time floor_mod(Time value, Time divisor) {
  const Time rest = value % divisor;
  return rest < 0 ? rest + divisor : rest;
}

constexpr Time saturate(Wide value) {
  return static_cast<Time>(std::clamp<Wide>(value, -infinity, infinity));
}

constexpr Time saturating_product(Time left, Time right) { return saturate(Wide{left} * right); }

/// The least `start[to] - start[from]` that the dependence allows at this II.
constexpr Time lag(const Dependence& dependence, Time ii) {
  return saturate(dependence.latency - Wide{dependence.distance} * ii);
}

/// Whether some schedule that keeps the dependence could have to wait for its value.
constexpr bool can_stall(const Dependence& dependence) {
  return dependence.late && dependence.late->percent > 0 &&
         dependence.late->latency > dependence.latency;
}

/// The least `start[to] - start[from]` at which such a dependence never stalls.
constexpr Time late_lag(const Dependence& dependence, Time ii) {
  return saturate(dependence.late->latency - Wide{dependence.distance} * ii);
}

/// A container's size as the `int` that indices are.
template <typename Container>
constexpr int count(const Container& container) {
  return static_cast<int>(container.size());
}

}  // namespace loopfold
