#include "solver/engines/exact/order/cumulative.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

namespace loopfold::exact {

Cumulative::Cumulative(search::Solver& solver, std::vector<Checkpoint> checkpoints,
                       search::Literal active)
    : solver_(solver),
      trail_(solver.trail()),
      checkpoints_(std::move(checkpoints)),
      active_(active),
      watching_(trail_.views()),
      is_pending_(checkpoints_.size()) {
  for (int index = 0; index < count(checkpoints_); ++index) {
    watching_[search::negative(checkpoints_[index].capacity).index()].push_back(index);
    for (const Cover& cover : checkpoints_[index].covers) {
      for (const search::View view : {cover.since_begin, cover.until_end, cover.held.view()}) {
        if (watching_[view.index()].empty() || watching_[view.index()].back() != index) {
          watching_[view.index()].push_back(index);
        }
      }
    }
  }
}

void Cumulative::wake(int checkpoint) {
  if (std::exchange(is_pending_[checkpoint], 1) == 0) {
    pending_.push_back(checkpoint);
  }
}

bool Cumulative::propagate() {
  if (!trail_.is_true(active_)) {
    return true;
  }
  for (int index = 0; started_at_ < 0 && index < count(checkpoints_); ++index) {
    wake(index);
  }
  started_at_ = started_at_ < 0 ? trail_.size() : started_at_;
  for (; head_ < trail_.size(); ++head_) {
    for (const int checkpoint : watching_[trail_[head_].literal.view().index()]) {
      wake(checkpoint);
    }
  }
  while (!pending_.empty() && head_ == trail_.size()) {
    const int checkpoint = pending_.back();
    pending_.pop_back();
    is_pending_[checkpoint] = 0;
    if (!check(checkpoints_[checkpoint])) {
      return false;
    }
  }
  return true;
}

void Cumulative::undo_to(int trail_size) {
  head_ = std::min(head_, trail_size);
  started_at_ = started_at_ > trail_size ? -1 : started_at_;
  for (; !pending_.empty(); pending_.pop_back()) {
    is_pending_[pending_.back()] = 0;
  }
}

std::int64_t Cumulative::sure_count(const Cover& cover) const {
  return std::max<std::int64_t>(
      trail_.low(cover.since_begin) + trail_.low(cover.until_end) + cover.constant, 0);
}

void Cumulative::collect_reasons(const Checkpoint& checkpoint) {
  reasons_.clear();
  for (const Cover& cover : checkpoint.covers) {
    if (sure_count(cover) > 0 && trail_.is_true(cover.held)) {
      reasons_.push_back(trail_.strongest(cover.since_begin));
      reasons_.push_back(trail_.strongest(cover.until_end));
      reasons_.push_back(cover.held);
    }
  }
  solver_.charge(2 * count(checkpoint.covers));
}

bool Cumulative::check(const Checkpoint& checkpoint) {
  solver_.charge(5 * count(checkpoint.covers));
  Wide load = 0;
  for (const Cover& cover : checkpoint.covers) {
    load += trail_.is_true(cover.held) ? Wide{cover.amount} * sure_count(cover) : 0;
  }
  const std::int64_t capacity = trail_.high(checkpoint.capacity);
  if (load > trail_.low(checkpoint.capacity)) {
    collect_reasons(checkpoint);
    const auto needed = std::min(saturate(load), capacity + 1);
    if (!solver_.imply(search::at_least(checkpoint.capacity, needed), solver_.store(reasons_))) {
      return false;
    }
  }
  // A pruning can change the counts that `load` was made of, so the first one ends the visit.
  const int size = trail_.size();
  for (const Cover& cover : checkpoint.covers) {
    if (!limit(checkpoint, cover, capacity - saturate(load))) {
      return false;
    }
    if (trail_.size() != size) {
      wake(static_cast<int>(&checkpoint - checkpoints_.data()));
      break;
    }
  }
  return true;
}

bool Cumulative::limit(const Checkpoint& checkpoint, const Cover& cover, std::int64_t room) {
  assert(room >= 0 && cover.amount > 0);
  const auto imply = [&](search::Literal literal, search::Literal first, search::Literal second) {
    collect_reasons(checkpoint);
    reasons_.insert(reasons_.end(),
                    {trail_.strongest(search::negative(checkpoint.capacity)), first, second});
    return solver_.imply(literal, solver_.store(reasons_));
  };
  if (!trail_.is_true(cover.held)) {
    return trail_.is_false(cover.held) || Wide{cover.amount} * sure_count(cover) <= room ||
           imply(!cover.held, trail_.strongest(cover.since_begin),
                 trail_.strongest(cover.until_end));
  }
  const std::int64_t most = sure_count(cover) + (room < cover.amount ? 0 : room / cover.amount);
  for (const auto& [view, other] : {std::pair(cover.since_begin, cover.until_end),
                                    std::pair(cover.until_end, cover.since_begin)}) {
    if (const std::int64_t bound = most - cover.constant - trail_.low(other);
        bound < trail_.high(view)) {
      return imply(search::at_most(view, bound), trail_.strongest(other), cover.held);
    }
  }
  return true;
}

std::optional<search::Literal> Cumulative::relieve(const Quotients& quotients,
                                                   const Distances& least,
                                                   const std::vector<Time>& times) {
  std::optional<search::Literal> relief;
  Time earliest = infinity;
  for (const Checkpoint& checkpoint : checkpoints_) {
    if (times[checkpoint.node] >= earliest) {
      continue;
    }
    Wide load = 0;
    search::Literal easiest;
    Time most_slack = -infinity;
    solver_.charge(12 * count(checkpoint.covers));
    for (const Cover& cover : checkpoint.covers) {
      const std::int64_t covered = quotients.value(cover.since_begin, times) +
                                   quotients.value(cover.until_end, times) + cover.constant;
      if (covered == 0 || !trail_.is_true(cover.held)) {
        continue;
      }
      load += Wide{cover.amount} * covered;
      for (const search::View view : {cover.since_begin, cover.until_end}) {
        const search::Literal fewer = search::at_most(view, quotients.value(view, times) - 1);
        const Time slack = quotients.slack(fewer, least);
        if (slack > most_slack && trail_.is_open(fewer)) {
          most_slack = slack;
          easiest = fewer;
        }
      }
    }
    if (load > trail_.high(checkpoint.capacity)) {
      assert(most_slack > -infinity);
      earliest = times[checkpoint.node];
      relief = easiest;
    }
  }
  return relief;
}

}  // namespace loopfold::exact
