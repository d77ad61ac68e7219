#include "solver/driver/stride.hpp"

#include <algorithm>
#include <cassert>

#include "solver/core/arithmetic.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::solving {

// A first schedule is often far above the least II, so that front begins by bisecting.
Stride::Stride(Front front, std::int64_t patience)
    : front_(front), patience_(patience), stride_(front == better_ii ? infinity : 0) {}

Time Stride::next_ii(const Incumbent& incumbent) {
  const Time least = incumbent.ii_lower_bound();
  const Time last = incumbent.last_open_ii();
  if (front_ == least_ii) {
    may_skip_ = may_skip_ && (least > last_ii_ || incumbent.next_open_ii(last_ii_) == last_ii_);
    // The bound is seldom far off, however wide the gap.
    stride_ = may_skip_ ? std::min({stride_, (last - least) / 2, least / 8}) : 0;
    return least + stride_;
  }
  if (incumbent.ii() == infinity) {
    // With nothing to descend from it climbs, by steps that double, and then begins again.
    const Time step =
        saturating_product(1 + least / 8, Time{1} << failures_ % tuning::climbing_steps);
    return std::min(least + step, last);
  }
  stride_ = std::min(stride_, (last - least) / 2);
  return last - stride_;
}

std::optional<Goal> Stride::next(const Incumbent& incumbent, Objective objective) {
  if (front_ == least_ii || front_ == better_ii) {
    if (!incumbent.ii_is_open()) {
      return std::nullopt;
    }
    // Refutations can leave holes in the gap.
    const Time least = incumbent.ii_lower_bound();
    Time ii = next_ii(incumbent);
    while (incumbent.next_open_ii(ii) > incumbent.last_open_ii()) {
      ii = least + (ii - least) / 2;
    }
    return Goal{last_ii_ = incumbent.next_open_ii(ii)};
  }
  const Time ii = incumbent.ii();
  const std::int64_t gap = incumbent.value() - incumbent.objective_lower_bound(ii);
  if (ii == infinity || gap == 0) {
    return std::nullopt;
  }
  assert(objective != Objective::none && gap > 0);
  // A wide gap is not worth creeping into while answers are cheap.
  const bool leaps = is_all_easy_ && gap > tuning::narrow_gap;
  stride_ = std::min(leaps ? gap : stride_, (gap - 1) / 2);
  return Goal{ii, objective,
              incumbent.value() - (front_ == least_objective ? gap - stride_ : 1 + stride_)};
}

void Stride::record(Outcome outcome, std::int64_t spent, std::int64_t ticks) {
  spent_ += spent;
  is_all_easy_ = is_all_easy_ && outcome != Outcome::paused && spent < tuning::first_turn / 2;
  if (outcome == Outcome::paused && (++pauses_ < 2 || spent_ < patience_)) {
    return;
  }
  const bool from_below = front_ == least_ii || front_ == least_objective;
  if (outcome == (from_below ? Outcome::refuted : Outcome::found)) {
    const bool was_easy = pauses_ == 0 && spent < ticks / 2;
    stride_ = was_easy ? std::min(2 * stride_ + 1, infinity) : stride_ - stride_ / 2;
    failures_ = 0;
  } else {
    stride_ = stride_ == infinity ? infinity : stride_ / tuning::stride_shrinkage;
    ++failures_;
  }
  pauses_ = 0;
  spent_ = 0;
}

}  // namespace loopfold::solving
