#include "solver/breakout/pricing.hpp"

#include <algorithm>
#include <cassert>

#include "solver/core/metrics.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::breakout {

Pricing::Pricing(Draft& draft, Random& random)
    : draft_(draft),
      random_(random),
      times_(2 * draft.ii() + 2),
      uses_(times_),
      growth_(times_),
      scratch_(3 * draft.ii() + 2) {}

void Pricing::choose_range(int bundle, int reach) {
  const Penalties& rules = draft_.penalties();
  Time before = infinity;
  Time after = infinity;
  for (const Draft::Link& link : draft_.inward(bundle)) {
    before = std::min(before, rules[link.rule].room);
  }
  for (const Draft::Link& link : draft_.outward(bundle)) {
    after = std::min(after, rules[link.rule].room);
  }
  const Draft::Place& place = draft_.place(bundle);
  const Time most = std::min(reach, draft_.ii());
  const Time margin = tuning::dependence_margin * draft_.grain();
  back_ = static_cast<int>(
      std::min({std::max({before, -after, Time{0}}) + margin, most, place.start - place.earliest}));
  ahead_ = static_cast<int>(
      std::min({std::max({after, -before, Time{0}}) + margin, most, place.latest - place.start}));
}

// The price is convex in the start, and each dependence bends it once.
void Pricing::price_dependences(int bundle) {
  const Penalties& rules = draft_.penalties();
  std::fill_n(scratch_.begin(), width(), 0);
  std::int64_t slope = 0;
  for (const Draft::Link& link : draft_.inward(bundle)) {
    if (const auto [room, weight] = rules[link.rule]; room < back_) {
      slope -= weight;
      scratch_[std::min<Time>(back_ - room, width() - 1)] += weight;
    }
  }
  for (const Draft::Link& link : draft_.outward(bundle)) {
    if (const auto [room, weight] = rules[link.rule]; room < ahead_) {
      scratch_[std::max<Time>(back_ + room, 0)] += weight;
    }
  }
  std::int64_t price = 0;
  for (int index = 0; index < width(); ++index) {
    times_[index] = price;
    slope += scratch_[index];
    price += slope;
  }
  draft_.charge(count(draft_.inward(bundle)) + count(draft_.outward(bundle)));
}

void Pricing::price_registers(int bundle) {
  const auto slots_in = [&](Time cycles) {
    return cycles == 0 ? 0 : static_cast<int>(cycles % draft_.ii());
  };
  for (const Bundles::Touch& touch : draft_.bundles().touches(bundle)) {
    const Time last_from = draft_.death_without(touch) - draft_.read_time(touch);
    const bool dies_early = touch.earliest_death > touch.distance * draft_.ii();
    for (const int row : {touch.file, draft_.named_row(touch.value)}) {
      if (row >= 0 && touch.writes) {
        edges_.push_back({row, slots_in(touch.offset), -infinity, -touch.size});
      }
      if (row >= 0 && last_from < ahead_) {
        edges_.push_back(
            {row, slots_in(dies_early ? touch.earliest_death : 0), last_from, touch.size});
      }
    }
    draft_.charge(3);
  }
  while (!edges_.empty()) {
    price_row(bundle);
  }
}

void Pricing::price_row(int bundle) {
  const int row = edges_.back().row;
  const int offset = edges_.back().offset;
  std::fill_n(scratch_.begin(), width(), 0);
  std::erase_if(edges_, [&](const Edge& edge) {
    const bool belongs = edge.row == row && edge.offset == offset;
    scratch_[std::max<Time>(back_ + edge.from, 0)] += belongs ? edge.size : 0;
    return belongs;
  });
  for (int index = 1; index < width(); ++index) {
    scratch_[index] += scratch_[index - 1];
  }
  const Penalties::Rule* const slots = &draft_.penalties()[draft_.register_rule(row)];
  const int own = draft_.wrap(draft_.place(bundle).slot + offset);
  std::int64_t price = 0;
  for (int shift = 0; shift < ahead_; ++shift) {
    price += slots[draft_.wrap(own + shift)].price(scratch_[back_ + shift]);
    times_[back_ + shift + 1] += price;
  }
  price = 0;
  for (int shift = -1; shift >= -back_; --shift) {
    price += slots[draft_.wrap(own + shift)].price(-scratch_[back_ + shift]);
    times_[back_ + shift] += price;
  }
  const bool counts = draft_.objective() == Objective::lifetimes && row < draft_.files();
  for (int index = 0; counts && index < width(); ++index) {
    growth_[index] += scratch_[index];
  }
  draft_.charge(width() / 2);
}

void Pricing::price_sum(int bundle) {
  const Penalties::Rule& rule = draft_.penalties()[draft_.sum_rule()];
  const bool weighs = draft_.objective() == Objective::weighted;
  const std::int64_t weight = weighs ? draft_.bundles().problem().operations[bundle].weight : 0;
  for (const Draft::Wait& wait : draft_.waits(bundle)) {
    const Time at_first = draft_.cycles_waited(bundle, wait) - wait.sign * back_;
    for (int index = 0; index < width(); ++index) {
      const Time waited = at_first + wait.sign * index;
      growth_[index] += std::max(waited, waited + wait.sign) > 0 ? wait.sign * wait.percent : 0;
    }
  }
  std::int64_t change = 0;
  for (int index = 0; index < back_; ++index) {
    change -= growth_[index] + weight;
  }
  for (int index = 0; index < width(); ++index) {
    times_[index] += rule.price(change);
    change += growth_[index] + weight;
  }
  std::fill_n(growth_.begin(), width(), 0);
  draft_.charge(width() / 2);
}

void Pricing::price_uses(int bundle, int mode) {
  std::fill_n(uses_.begin(), width(), 0);
  const int ii = draft_.ii();
  const int first = draft_.wrap(draft_.place(bundle).slot - back_);
  for (const Use& use : draft_.footprints().of(bundle, mode)) {
    const Penalties::Rule* const slots = &draft_.penalties()[draft_.resource_rule(use.resource)];
    int slot = draft_.wrap(first + static_cast<int>(use.offset));
    const auto next_price = [&] {
      const Penalties::Rule& rule = slots[slot];
      slot = slot + 1 == ii ? 0 : slot + 1;
      return rule.weight * std::clamp<std::int64_t>(use.amount - rule.room, 0, use.amount);
    };
    const int rest = static_cast<int>(use.cycles) - 1;
    if (rest == 0) {
      for (int index = 0; index < width(); ++index) {
        uses_[index] += next_price();
      }
    } else {
      std::int64_t price = 0;
      for (int index = 0; index < rest; ++index) {
        price += scratch_[index] = next_price();
      }
      for (int index = 0; index < width(); ++index) {
        uses_[index] += price += scratch_[index + rest] = next_price();
        price -= scratch_[index];
      }
    }
    draft_.charge(3 + (width() + 2 * rest) / 4);
  }
  if (draft_.further() != nullptr) {
    draft_.further()->price(bundle, mode, draft_.place(bundle).start - back_,
                            std::span(uses_).first(width()));
  }
}

void Pricing::consider_moves(int bundle, int reach, Cheapest& cheapest, Cheapest* unhindered) {
  choose_range(bundle, reach);
  assert(back_ >= 0 && ahead_ >= 0 && width() < count(times_));
  price_dependences(bundle);
  price_registers(bundle);
  if (is_linear(draft_.objective())) {
    price_sum(bundle);
  }
  const auto [start, slot, own_mode, earliest, latest, step, phase] = draft_.place(bundle);
  const int first = step == 1 ? 0 : static_cast<int>(floor_mod(phase - slot + back_, step));
  for (int index = first; unhindered != nullptr && index < width(); index += step) {
    const std::int64_t price = times_[index] - times_[back_];
    if (price <= unhindered->move.price && index != back_) {
      unhindered->consider({bundle, index - back_, own_mode, price}, random_);
    }
  }
  draft_.borrow_uses(bundle, -1);
  const int modes = draft_.footprints().modes(bundle);
  std::int64_t present = 0;
  for (int turn = 0; turn < modes; ++turn) {
    const int mode = own_mode + turn - (own_mode + turn >= modes ? modes : 0);
    const bool is_usable = modes == 1 || draft_.footprints().is_usable(bundle, mode);
    if (turn > 0 && !is_usable) {
      continue;
    }
    price_uses(bundle, mode);
    present = turn == 0 ? times_[back_] + uses_[back_] : present;
    for (int index = first; is_usable && index < width(); index += step) {
      const std::int64_t price = times_[index] + uses_[index] - present;
      if (price <= cheapest.move.price && (turn > 0 || index != back_)) {
        cheapest.consider({bundle, index - back_, mode, price}, random_);
      }
    }
  }
  draft_.borrow_uses(bundle, 1);
  draft_.charge(12 + (1 + modes) * width() / 3);
}

}  // namespace loopfold::breakout
