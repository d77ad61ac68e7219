#include "solver/engines/positions/position_channel.hpp"

#include <utility>

namespace loopfold::issue {

PositionChannel::PositionChannel(search::Solver& solver, const AllowedPositions& allowed, int width,
                                 const std::vector<int>& operation_of, search::Variables cycles,
                                 search::Variables positions)
    : solver_(solver),
      allowed_(allowed),
      width_(width),
      operation_of_(operation_of),
      cycles_(cycles.first(count(operation_of))),
      positions_(positions.first(count(operation_of))) {}

bool PositionChannel::align(int task) {
  using search::at_least;
  using search::at_most;
  using search::Reason;
  const search::Trail& trail = solver_.trail();
  const search::View cycle = cycles_[task];
  const search::View position = positions_[task];
  const int op = operation_of_[task];
  const Time first = trail.low(cycle);
  const Time last = trail.high(cycle);
  solver_.charge(20);
  if (!solver_.imply(at_least(position, allowed_.next(op, first * width_)),
                     Reason::of(at_least(cycle, first))) ||
      !solver_.imply(at_most(position, allowed_.previous(op, last * width_ + width_ - 1)),
                     Reason::of(at_most(cycle, last)))) {
    return false;
  }
  const Time low = trail.low(position);
  const Time high = trail.high(position);
  const Time next = allowed_.next(op, low);
  const Time previous = allowed_.previous(op, high);
  const Time earliest = floor_div(next, width_);
  const Time latest = floor_div(previous, width_);
  return solver_.imply(at_least(position, next), Reason::of(at_least(position, low))) &&
         solver_.imply(at_most(position, previous), Reason::of(at_most(position, high))) &&
         solver_.imply(at_least(cycle, earliest),
                       Reason::of(at_least(position, earliest * width_))) &&
         solver_.imply(at_most(cycle, latest),
                       Reason::of(at_most(position, latest * width_ + width_ - 1)));
}

bool PositionChannel::propagate() {
  if (!std::exchange(has_begun_, true)) {
    for (int task = 0; task < cycles_.size(); ++task) {
      if (!align(task)) {
        return false;
      }
    }
  }
  const search::Trail& trail = solver_.trail();
  solver_.charge((trail.size() - head_) / 2);
  while (head_ < trail.size()) {
    const search::Literal literal = trail[head_++].literal;
    const search::View view = literal.view();
    const search::Variables& own = cycles_.contains(view) ? cycles_ : positions_;
    if (own.contains(view) && trail.strongest(view) == literal && !align(own.index_of(view))) {
      return false;
    }
  }
  return true;
}

}  // namespace loopfold::issue
