#include "solver/engines/positions/forbidden_gaps.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace loopfold::issue {

ForbiddenGaps::ForbiddenGaps(search::Solver& solver, Times cycles, Times positions,
                             std::vector<const Hazard*> hazards)
    : solver_(solver),
      cycles_(std::move(cycles)),
      positions_(std::move(positions)),
      hazards_(std::move(hazards)) {}

bool ForbiddenGaps::push(search::View earlier, search::View later, Time least, Time most) {
  const search::Trail& trail = solver_.trail();
  const Time low = trail.low(earlier);
  const Time high = trail.high(earlier);
  const Time begin =
      trail.low(later) - floor_mod(trail.low(later) - high - least, positions_.period);
  const Time end = begin + (most - least) - (high - low) + 1;
  if (trail.low(later) >= end) {
    return true;
  }
  const std::array reasons{search::at_least(earlier, low), search::at_most(earlier, high),
                           search::at_least(later, begin)};
  return solver_.imply(search::at_least(later, end), solver_.store(reasons));
}

bool ForbiddenGaps::keep_apart(const std::vector<int>& narrow, const std::vector<int>& others,
                               Time least, Time most) {
  const search::Trail& trail = solver_.trail();
  solver_.charge(count(narrow));
  for (const int op : narrow) {
    const search::View own = positions_.of[op];
    if (trail.high(own) - trail.low(own) > most - least) {
      continue;
    }
    solver_.charge(6 * count(others));
    for (const int other : others) {
      const search::View pushed = positions_.of[other];
      if (!push(own, pushed, least, most) ||
          !push(negative(own), negative(pushed), -most, -least)) {
        return false;
      }
    }
  }
  return true;
}

bool ForbiddenGaps::keep_positions_distinct() {
  const search::Trail& trail = solver_.trail();
  const int size = count(positions_.of);
  holders_.assign(positions_.period, -1);
  const auto holder = [&](Time position) -> int& {
    return holders_[floor_mod(position, positions_.period)];
  };
  for (int op = 0; op < size; ++op) {
    if (trail.is_fixed(positions_.of[op])) {
      holder(trail.low(positions_.of[op])) = op;
    }
  }
  solver_.charge(5 * size + count(holders_) / 16);
  for (int op = 0; op < size; ++op) {
    for (const search::View own : {positions_.of[op], negative(positions_.of[op])}) {
      const int other = holder(own.is_negated() ? -trail.low(own) : trail.low(own));
      if (other >= 0 && other != op && !push(signed_like(positions_.of[other], own), own, 0, 0)) {
        return false;
      }
    }
  }
  return true;
}

bool ForbiddenGaps::check_pattern(const Hazard& pattern) {
  const search::Trail& trail = solver_.trail();
  const Times& times = pattern.unit == GapUnit::cycles ? cycles_ : positions_;
  const auto note = [&](int op) {
    reasons_.push_back(trail.strongest(times.of[op]));
    reasons_.push_back(trail.strongest(negative(times.of[op])));
  };
  for (const int opener : pattern.operations) {
    const auto comes_true = [&](const Follower& follower) {
      const auto found = std::ranges::find_if(follower.operations, [&](int op) {
        const Time gap = trail.low(times.of[op]) - trail.low(times.of[opener]);
        return trail.is_fixed(times.of[op]) && is_within(follower, gap, times.period);
      });
      solver_.charge(3 * count(follower.operations));
      if (found != follower.operations.end()) {
        note(*found);
      }
      return found != follower.operations.end();
    };
    reasons_.clear();
    if (trail.is_fixed(times.of[opener]) && std::ranges::all_of(pattern.followed_by, comes_true)) {
      note(opener);
      return solver_.fail(reasons_);
    }
  }
  return true;
}

bool ForbiddenGaps::propagate() {
  return keep_positions_distinct() && std::ranges::all_of(hazards_, [&](const Hazard* hazard) {
           const auto& [followers, least, most] = hazard->followed_by.front();
           return count(hazard->followed_by) > 1 ||
                          (hazard->unit == GapUnit::cycles && cycles_.period < positions_.period)
                      ? check_pattern(*hazard)
                      : keep_apart(hazard->operations, followers, least, most) &&
                            keep_apart(followers, hazard->operations, -most, -least);
         });
}

}  // namespace loopfold::issue
