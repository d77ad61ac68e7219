#include "solver/engines/exact/slots/interference.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace loopfold::exact {

Interference::Interference(search::Solver& solver, Time ii, std::vector<NamedValue> values,
                           const RegisterChoice& choice)
    : solver_(solver), ii_(ii), values_(std::move(values)), choice_(choice) {}

// Two arcs of a circle meet if one begins within the other.
bool Interference::propagate() {
  const search::Trail& trail = solver_.trail();
  std::vector<std::pair<Time, const NamedValue*>> sure;
  for (const NamedValue& value : values_) {
    if (trail.high(value.birth) < trail.low(value.death)) {
      sure.emplace_back(floor_mod(trail.high(value.birth), ii_), &value);
    }
  }
  std::ranges::sort(sure);
  solver_.charge(2 * count(values_) + 8 * count(sure));
  for (int index = 0; index < count(sure); ++index) {
    const auto [slot, own] = sure[index];
    for (int step = 1; step < count(sure); ++step) {
      const bool wraps = index + step >= count(sure);
      const auto [other_slot, other] = sure[index + step - (wraps ? count(sure) : 0)];
      const Time met = trail.high(own->birth) + other_slot + (wraps ? ii_ : 0) - slot;
      if (met >= trail.low(own->death)) {
        break;
      }
      solver_.charge(2);
      const std::optional<search::Literal> shared = choice_.shares(own->web, other->web);
      if (!shared || trail.is_false(*shared)) {
        continue;
      }
      const Time born = trail.high(other->birth);
      const std::array reasons{
          search::at_most(own->birth, met), search::at_least(own->death, met + 1),
          search::at_most(other->birth, born), search::at_least(other->death, born + 1)};
      if (!solver_.imply(!*shared, solver_.store(reasons))) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace loopfold::exact
