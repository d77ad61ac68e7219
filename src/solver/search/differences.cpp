#include "solver/search/differences.hpp"

#include <numeric>

namespace loopfold::search {

Differences::Differences(Solver& solver, int variables,
                         std::span<const graph::Difference> constraints)
    : solver_(solver), first_(2 * variables + 1) {
  const Trail& trail = solver.trail();
  std::vector<graph::Difference> binding;
  for (const auto& [from, to, least] : constraints) {
    if (trail.high(2 * from) + least > trail.low(2 * to)) {
      binding.push_back({2 * from, 2 * to, least});
      binding.push_back({negative(2 * to), negative(2 * from), least});
      ++first_[2 * from];
      ++first_[negative(2 * to)];
    }
  }
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  shifts_.resize(binding.size());
  for (const auto& [from, to, least] : binding) {
    shifts_[--first_[from]] = at_least(to, least).bits - at_least(from, 0).bits;
  }
}

bool Differences::propagate() {
  const Trail& trail = solver_.trail();
  while (head_ < trail.size()) {
    const Literal literal = trail[head_++].literal;
    const View view = literal.view();
    if (view + 1 >= count(first_) || trail.strongest(view) != literal) {
      continue;
    }
    solver_.charge(2 + first_[view + 1] - first_[view]);
    for (int arc = first_[view]; arc < first_[view + 1]; ++arc) {
      if (!solver_.imply({literal.bits + shifts_[arc]}, {Reason::Kind::shift, 0, -shifts_[arc]})) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace loopfold::search
