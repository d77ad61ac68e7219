#include "solver/engines/exact/slots/live_total.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

namespace loopfold::exact {

LiveTotal::LiveTotal(search::Solver& solver, Time ii, search::Variables times, Spans spans,
                     search::View peak)
    : solver_(solver),
      ii_(ii),
      spans_(std::move(spans)),
      times_(times),
      peak_(peak),
      lengths_(spans_.varying.size()) {}

void LiveTotal::collect_reasons(int except) {
  reasons_.clear();
  for (int index = 0; index < count(stretched_); ++index) {
    if (stretched_[index] != except) {
      reasons_.push_back(stretches_[2 * index]);
      reasons_.push_back(stretches_[2 * index + 1]);
    }
  }
  solver_.charge(4 + count(reasons_));
}

bool LiveTotal::propagate() {
  const search::Trail& trail = solver_.trail();
  Wide total = Wide{spans_.always_live} * ii_;
  stretched_.clear();
  stretches_.clear();
  for (int index = 0; index < count(lengths_); ++index) {
    const auto& [birth, death, offset, size, shortest] = spans_.varying[index];
    lengths_[index] =
        std::max(shortest, trail.low(times_[death]) + offset - trail.high(times_[birth]));
    total += Wide{size} * lengths_[index];
    if (lengths_[index] > shortest) {
      stretched_.push_back(index);
      stretches_.push_back(trail.strongest(times_[death]));
      stretches_.push_back(trail.strongest(search::negative(times_[birth])));
    }
  }
  solver_.charge(4 * count(lengths_));
  if (total > Wide{trail.low(peak_)} * ii_) {
    collect_reasons(-1);
    const Time needed = std::min(saturate((total + ii_ - 1) / ii_), trail.high(peak_) + 1);
    if (!solver_.imply(search::at_least(peak_, needed), solver_.store(reasons_))) {
      return false;
    }
  }
  const Time spare = saturate(Wide{trail.high(peak_)} * ii_ - total);
  assert(spare >= 0);
  for (int index = 0; index < count(lengths_); ++index) {
    const auto& [birth, death, offset, size, shortest] = spans_.varying[index];
    const Time longest = lengths_[index] + (size == 1 ? spare : spare / size) - offset;
    for (const auto& [from, to] :
         {std::pair(search::negative(times_[birth]), search::negative(times_[death])),
          std::pair(times_[death], times_[birth])}) {
      if (trail.low(from) - longest > trail.low(to)) {
        collect_reasons(index);
        reasons_.push_back(trail.strongest(search::negative(peak_)));
        reasons_.push_back(trail.strongest(from));
        if (!solver_.imply(search::at_least(to, trail.low(from) - longest),
                           solver_.store(reasons_))) {
          return false;
        }
      }
    }
  }
  return true;
}

}  // namespace loopfold::exact
