#include "solver/engines/exact/slots/congruence.hpp"

#include <array>

namespace loopfold::exact {

bool Congruence::propagate() {
  const search::Trail& trail = solver_.trail();
  for (int index = 0; index < 2 * count(times_) && trail.is_fixed(origin_); ++index) {
    const search::View view = index % 2 == 0 ? times_[index / 2] : negative(times_[index / 2]);
    const Time low = trail.low(view);
    const Time rounded = low + floor_mod(trail.low(signed_like(origin_, view)) - low, ii_);
    const std::array reasons{trail.strongest(origin_), trail.strongest(negative(origin_)),
                             search::at_least(view, rounded - ii_ + 1)};
    solver_.charge(4);
    if (rounded > low && !solver_.imply(search::at_least(view, rounded), solver_.store(reasons))) {
      return false;
    }
  }
  return true;
}

}  // namespace loopfold::exact
