#include "solver/engines/positions/conditions.hpp"

#include <algorithm>
#include <array>

namespace loopfold::issue {

bool Conditions::raise(search::Literal condition, search::View from, search::View to, Time least) {
  const search::Trail& trail = solver_.trail();
  const Time needed = trail.low(from) + least;
  if (needed > trail.high(to)) {
    const std::array reasons{trail.strongest(from), search::at_most(to, needed - 1)};
    return trail.is_false(condition) || solver_.imply(!condition, solver_.store(reasons));
  }
  if (needed <= trail.low(to) || !trail.is_true(condition)) {
    return true;
  }
  const std::array reasons{condition, trail.strongest(from)};
  return solver_.imply(search::at_least(to, needed), solver_.store(reasons));
}

bool Conditions::propagate() {
  solver_.charge(3 * count(differences_));
  return std::ranges::all_of(differences_, [&](const Difference& difference) {
    const auto& [condition, from, to, least] = difference;
    return raise(condition, from, to, least) &&
           raise(condition, negative(to), negative(from), least);
  });
}

}  // namespace loopfold::issue
