#include "solver/engines/exact/order/disjunctive.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

namespace loopfold::exact {
namespace {

// On the diagonal, so that no interval counts as lying between itself and another.
constexpr std::int32_t never = -(1 << 29);

}  // namespace

Disjunctive::Disjunctive(search::Solver& solver, Closure& closure, Time ii, UnaryResource resource)
    : solver_(solver),
      closure_(closure),
      ii_(ii),
      size_(count(resource.intervals)),
      intervals_(std::move(resource.intervals)),
      separators_(std::move(resource.separators)),
      stages_(size_ * size_, never),
      stages_flipped_(stages_),
      row_changed_(size_),
      column_changed_(size_) {
  assert(ii < max_number && count(separators_) == size_ * size_);
  for (const auto& interval : intervals_) {
    cycles_.push_back(static_cast<std::int32_t>(interval.cycles));
  }
}

search::Literal Disjunctive::at_least_apart(int from, int to, std::int64_t stages) const {
  assert(from != to);
  return from < to ? search::at_least(separators_[from * size_ + to], stages)
                   : search::at_most(separators_[to * size_ + from], -1 - stages);
}

void Disjunctive::read_bounds() {
  const auto update = [&](int from, int to, std::int64_t stages) {
    if (stages != stages_[from * size_ + to]) {
      row_changed_[from] = column_changed_[to] = 1;
      stages_[from * size_ + to] = stages_flipped_[to * size_ + from] =
          static_cast<std::int32_t>(stages);
    }
  };
  for (int from = 0; from < size_; ++from) {
    for (int to = from + 1; to < size_; ++to) {
      const search::View view = separators_[from * size_ + to];
      update(from, to, solver_.trail().low(view));
      update(to, from, -1 - solver_.trail().high(view));
    }
  }
  solver_.charge(size_ * size_ / 2);
}

bool Disjunctive::propagate() {
  read_bounds();
  for (int from = 0; from < size_; ++from) {
    for (int to = 0; to < size_; ++to) {
      if (from != to && (row_changed_[from] != 0 || column_changed_[to] != 0) &&
          !separate(from, to)) {
        return false;
      }
    }
  }
  std::ranges::fill(row_changed_, 0);
  std::ranges::fill(column_changed_, 0);
  return true;
}

bool Disjunctive::separate(int from, int to) {
  const std::int32_t* const out = &stages_[from * size_];
  const std::int32_t* const in = &stages_flipped_[to * size_];
  const std::int32_t stages = out[to];
  std::int32_t cycles = cycles_[from];
  for (int other = 0; other < size_; ++other) {
    cycles += out[other] + in[other] >= stages ? cycles_[other] : 0;
  }
  solver_.charge(2 + size_ / 8);
  const Moment& first = intervals_[from].begin;
  const Moment& second = intervals_[to].begin;
  const Time least = stages * ii_ + cycles + first.offset - second.offset;
  const Distances& known = closure_.paths().least();
  const Time room = -known(second.node, first.node) - least;
  if (least > known(first.node, second.node)) {
    collect_reasons(from, to, std::max<Time>(-room - 1, 0));
    const Time needed = least + std::min<Time>(room + 1, 0);
    if (!closure_.add_edge({{first.node, second.node, needed}, 0, solver_.store(reasons_)})) {
      return false;
    }
  }
  // With room for all the other intervals, none is shut out.
  for (int other = 0; room < ii_ - cycles - cycles_[to] && other < size_; ++other) {
    if (cycles_[other] > room && other != from && other != to && out[other] + in[other] < stages &&
        !shut_out(from, other, to, {second.node, first.node, 1 - least - cycles_[other]})) {
      return false;
    }
  }
  return true;
}

// An interval that does not fit between two others cannot both follow the one and precede the
// other.
bool Disjunctive::shut_out(int from, int other, int to, const graph::Difference& too_close) {
  const std::int32_t stages = stages_[from * size_ + to];
  const auto forbid = [&](search::Literal given, search::Literal wrong) {
    if (solver_.trail().is_false(wrong)) {
      return true;
    }
    collect_reasons(from, to, 0);
    reasons_.push_back(given);
    closure_.paths().explain(too_close, closure_.paths().now(), reasons_);
    return solver_.imply(!wrong, solver_.store(reasons_));
  };
  const std::int32_t before = stages_[from * size_ + other];
  const std::int32_t after = stages_[other * size_ + to];
  return forbid(at_least_apart(from, other, before), at_least_apart(other, to, stages - before)) &&
         forbid(at_least_apart(other, to, after), at_least_apart(from, other, stages - after));
}

// Leaves out short intervals that add up to at most `spare`.
void Disjunctive::collect_reasons(int from, int to, Time spare) {
  const std::int32_t stages = stages_[from * size_ + to];
  reasons_.assign(1, at_least_apart(from, to, stages));
  for (int other = 0; other < size_; ++other) {
    const std::int32_t before = stages_[from * size_ + other];
    if (before + stages_flipped_[to * size_ + other] < stages) {
      continue;
    }
    if (cycles_[other] <= spare) {
      spare -= cycles_[other];
    } else {
      reasons_.push_back(at_least_apart(from, other, before));
      reasons_.push_back(at_least_apart(other, to, stages - before));
    }
  }
  solver_.charge(2 * size_);
}

}  // namespace loopfold::exact
