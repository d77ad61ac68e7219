#include "solver/engines/exact/slots/live_profile.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <utility>

namespace loopfold::exact {

LiveProfile::LiveProfile(search::Solver& solver, const Grid& grid, search::Variables times,
                         Spans spans, search::View peak)
    : solver_(solver),
      grid_(grid),
      always_live_(spans.always_live),
      lifetimes_(std::move(spans.varying)),
      times_(times),
      peak_(peak),
      stretches_(lifetimes_.size()) {}

bool LiveProfile::propagate() {
  const search::Trail& trail = solver_.trail();
  measure();
  const auto fullest = std::ranges::max_element(load_);
  if (*fullest > trail.low(peak_)) {
    collect_reasons(static_cast<int>(fullest - load_.begin()));
    const Time needed = std::min(saturate(*fullest), trail.high(peak_) + 1);
    if (!solver_.imply(search::at_least(peak_, needed), solver_.store(reasons_))) {
      return false;
    }
  }
  for (int value = 0; value < count(lifetimes_); ++value) {
    if (*fullest + lifetimes_[value].size > trail.high(peak_) &&
        (!keep_from_growing(value, true) || !keep_from_growing(value, false))) {
      return false;
    }
  }
  return true;
}

void LiveProfile::measure() {
  load_.assign(grid_.ii(), 0);
  load_[0] = always_live_;
  for (int value = 0; value < count(lifetimes_); ++value) {
    const auto& [birth, death, offset, size, shortest] = lifetimes_[value];
    const auto [begin, end] = stretches_[value] = {solver_.trail().high(times_[birth]),
                                                   solver_.trail().low(times_[death]) + offset};
    if (begin < end) {
      const int slot = grid_.slot_of(begin);
      load_[0] += Wide{size} * ((slot + end - begin) / grid_.ii());
      load_[slot] += size;
      load_[grid_.slot_of(end)] -= size;
    }
  }
  std::partial_sum(load_.begin(), load_.end(), load_.begin());
  solver_.charge(4 * count(lifetimes_) + 2 * grid_.ii());
}

void LiveProfile::collect_reasons(int slot) {
  reasons_.clear();
  for (int value = 0; value < count(lifetimes_); ++value) {
    const auto [begin, end] = stretches_[value];
    const Time first = begin + grid_.slot_of(slot - begin);
    if (first < end) {
      const Time last = end - 1 - grid_.slot_of(end - 1 - slot);
      reasons_.push_back(search::at_most(times_[lifetimes_[value].birth], first));
      reasons_.push_back(
          search::at_least(times_[lifetimes_[value].death], last + 1 - lifetimes_[value].offset));
    }
  }
  solver_.charge(8 * count(lifetimes_));
}

// Walks away from the sure stretch, over the times that only one of the two ends still decides.
bool LiveProfile::keep_from_growing(int value, bool later) {
  const search::Trail& trail = solver_.trail();
  const search::View birth = times_[lifetimes_[value].birth];
  const search::View death = times_[lifetimes_[value].death];
  const Time offset = lifetimes_[value].offset;
  const auto [begin, end] = stretches_[value];
  const Time first = later ? std::max(begin, end) : std::min(begin, end) - 1;
  assert(offset % grid_.ii() == 0);
  const Time reach = later ? trail.high(death) + offset - first : first - trail.low(birth) + 1;
  for (Time step = 0; step < std::min<Time>(reach, grid_.ii()); ++step) {
    const Time time = later ? first + step : first - step;
    solver_.charge(2);
    if (load_[grid_.slot_of(time)] + lifetimes_[value].size > trail.high(peak_)) {
      const search::Literal born = search::at_most(birth, time);
      const search::Literal alive = search::at_least(death, time + 1 - offset);
      collect_reasons(grid_.slot_of(time));
      reasons_.push_back(trail.strongest(search::negative(peak_)));
      reasons_.push_back(later ? born : alive);
      return solver_.imply(later ? !alive : !born, solver_.store(reasons_));
    }
  }
  return true;
}

}  // namespace loopfold::exact
