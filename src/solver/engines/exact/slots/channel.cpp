#include "solver/engines/exact/slots/channel.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>

namespace loopfold::exact {
namespace {

using search::at_least;
using search::at_most;
using search::Literal;
using search::View;

constexpr std::uint64_t slot_bit(int slot) { return std::uint64_t{1} << (slot % 64); }

bool has_slot(const std::uint64_t* slots, int slot) {
  return (slots[slot / 64] & slot_bit(slot)) != 0;
}

// Stops, and returns false, when `visit` does.
template <typename Visit>
bool each_slot(const std::uint64_t* slots, int begin, int end, const Visit& visit) {
  for (int base = begin / 64 * 64; base < end; base += 64) {
    std::uint64_t bits = slots[base / 64];
    bits &= begin > base ? ~(slot_bit(begin) - 1) : ~std::uint64_t{0};
    bits &= end < base + 64 ? slot_bit(end) - 1 : ~std::uint64_t{0};
    for (; bits != 0; bits &= bits - 1) {
      if (!visit(base + std::countr_zero(bits))) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace

Channel::Channel(search::Solver& solver, const Grid& grid, search::Variables starts)
    : solver_(solver),
      trail_(solver.trail()),
      grid_(grid),
      starts_(starts),
      words_(grid.ii() > 256 ? 16 : static_cast<int>(std::bit_ceil((grid.ii() + 63U) / 64))),
      domains_(tasks() * words_),
      sizes_(tasks()),
      chosen_(tasks()) {
  for (int task = 0; task < tasks(); ++task) {
    for (int slot = 0; slot < grid.ii(); ++slot) {
      if (!trail_.is_false(grid.at(task, slot))) {
        domains_[task * words_ + slot / 64] |= slot_bit(slot);
        ++sizes_[task];
      }
    }
  }
}

search::Reason Channel::because(Cause cause, Time detail) const {
  return on_demand(static_cast<std::uint64_t>(detail * 4 + static_cast<Time>(cause)));
}

bool Channel::propagate() {
  for (int task = 0; !started_ && task < tasks(); ++task) {
    if (!take_last_slot(task)) {
      return false;
    }
  }
  started_ = true;
  while (head_ < trail_.size()) {
    const Literal literal = trail_[head_++].literal;
    const View view = literal.view();
    if (starts_.contains(view)) {
      if (trail_.strongest(view) == literal && !on_start_bound(view)) {
        return false;
      }
    } else if (grid_.contains(view)) {
      const auto [item, slot] = grid_.cell(view);
      if (item < tasks() &&
          !(view.is_negated() ? on_slot_lost(item, slot) : on_slot_chosen(item, slot))) {
        return false;
      }
    }
  }
  return true;
}

void Channel::undo_to(int trail_size) {
  for (; head_ > trail_size; --head_) {
    const View view = trail_[head_ - 1].literal.view();
    if (view.is_negated() && grid_.contains(view)) {
      if (const auto [item, slot] = grid_.cell(view); item < tasks()) {
        assert(!has_slot(domain(item), slot));
        domains_[item * words_ + slot / 64] |= slot_bit(slot);
        ++sizes_[item];
      }
    }
  }
}

bool Channel::on_slot_chosen(int task, int slot) {
  chosen_[task] = slot;
  const search::Reason reason = search::Reason::of(grid_.at(task, slot));
  return each_slot(domain(task), 0, grid_.ii(),
                   [&](int other) {
                     return other == slot || solver_.imply(!grid_.at(task, other), reason);
                   }) &&
         skip_holes(starts_[task]) && skip_holes(search::negative(starts_[task]));
}

bool Channel::on_slot_lost(int task, int slot) {
  assert(has_slot(domain(task), slot));
  domains_[task * words_ + slot / 64] &= ~slot_bit(slot);
  --sizes_[task];
  solver_.charge(4);
  const View start = starts_[task];
  return (grid_.slot_of(trail_.low(start)) != slot || skip_holes(start)) &&
         (grid_.slot_of(trail_.high(start)) != slot || skip_holes(search::negative(start))) &&
         take_last_slot(task);
}

bool Channel::on_start_bound(View start) {
  solver_.charge(8);
  return skip_holes(start) && close_slots_outside_window(starts_.index_of(start));
}

bool Channel::skip_holes(View start) {
  const int task = starts_.index_of(start);
  const Time bound = trail_.low(start);
  const Time room = std::min<Time>(trail_.high(start) - bound + 1, grid_.ii());
  int slot = slot_at(start, bound);
  Time skipped = 0;
  for (; skipped < room && trail_.is_false(grid_.at(task, slot)); ++skipped) {
    slot = onward(start, slot);
  }
  if (skipped == 0) {
    return true;
  }
  const int chosen = chosen_[task];
  return solver_.imply(at_least(start, bound + skipped), trail_.is_true(grid_.at(task, chosen))
                                                             ? because(Cause::chosen_slot, chosen)
                                                             : because(Cause::holes));
}

bool Channel::close_slots_outside_window(int task) {
  const Time high = trail_.high(starts_[task]);
  const Time outside = grid_.ii() - (high - trail_.low(starts_[task]) + 1);
  if (outside <= 0) {
    return true;
  }
  const int begin = grid_.slot_of(high + 1);
  const int end = begin + static_cast<int>(outside);
  // The detail is the slot's first time beyond the window.
  Time time_of_slot_zero = high + 1 - begin;
  const auto close = [&](int slot) {
    return solver_.imply(!grid_.at(task, slot),
                         because(Cause::outside_window, time_of_slot_zero + slot));
  };
  if (!each_slot(domain(task), begin, std::min(end, grid_.ii()), close)) {
    return false;
  }
  time_of_slot_zero += grid_.ii();
  return each_slot(domain(task), 0, end - grid_.ii(), close);
}

bool Channel::take_last_slot(int task) {
  return sizes_[task] != 1 || each_slot(domain(task), 0, grid_.ii(), [&](int slot) {
           return solver_.imply(grid_.at(task, slot), because(Cause::only_slot_left));
         });
}

void Channel::explain(std::uint64_t data, Literal needed, int before,
                      std::vector<Literal>& reasons) {
  const auto detail = static_cast<Time>(data) >> 2;
  const View view = needed.view();
  switch (static_cast<Cause>(data % 4)) {
    case Cause::holes: {
      const Literal bound = trail_.strongest_before(view, before);
      reasons.push_back(bound);
      int slot = slot_at(view, bound.bound());
      for (Time value = bound.bound(); value < needed.bound(); ++value) {
        reasons.push_back(!grid_.at(starts_.index_of(view), slot));
        slot = onward(view, slot);
      }
      break;
    }
    case Cause::chosen_slot: {
      const Time residue = view.is_negated() ? -detail : detail;
      const Time last_miss = needed.bound() - 1 - grid_.slot_of(needed.bound() - 1 - residue);
      reasons.push_back(at_least(view, last_miss + 1));
      reasons.push_back(grid_.at(starts_.index_of(view), static_cast<int>(detail)));
      break;
    }
    case Cause::outside_window: {
      const View start = starts_[grid_.cell(view).item];
      reasons.push_back(at_most(start, detail - 1));
      reasons.push_back(at_least(start, detail - grid_.ii() + 1));
      break;
    }
    case Cause::only_slot_left: {
      const auto [task, slot] = grid_.cell(view);
      std::array<std::uint64_t, Grid::max_ii / 64> only{};
      only[slot / 64] = slot_bit(slot);
      explain_within(task, only.data(), before, reasons);
      break;
    }
  }
}

// Two bounds say in two literals what would otherwise take one for each slot outside the window.
void Channel::explain_within(int task, const std::uint64_t* slots, int before,
                             std::vector<Literal>& reasons) const {
  const View start = starts_[task];
  const Time low = trail_.strongest_before(start, before).bound();
  const Time width = -trail_.strongest_before(search::negative(start), before).bound() - low + 1;
  int slot = grid_.slot_of(low);
  for (Time step = std::min<Time>(width, grid_.ii()); step > 0; --step) {
    if (!has_slot(slots, slot)) {
      reasons.push_back(!grid_.at(task, slot));
    }
    slot = grid_.next(slot);
  }
  if (width >= grid_.ii()) {
    return;
  }
  for (const View view : {start, search::negative(start)}) {
    Time bound = view == start ? low : 1 - low - width;
    const Time weakest = std::max(trail_.root_low(view), bound - grid_.ii());
    for (; bound > weakest; --bound) {
      slot = slot_at(view, bound - 1);
      if (!has_slot(slots, slot) && !trail_.is_root(!grid_.at(task, slot))) {
        reasons.push_back(at_least(view, bound));
        break;
      }
    }
  }
}

}  // namespace loopfold::exact
