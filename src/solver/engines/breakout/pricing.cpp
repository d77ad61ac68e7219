#include "solver/engines/breakout/pricing.hpp"

#include <algorithm>
#include <cassert>

#include "solver/core/metrics.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::breakout {

Pricing::Pricing(State& state, Random& random)
    : state_(state),
      random_(random),
      times_(2 * state.ii() + 2),
      uses_(times_),
      growth_(times_),
      scratch_(3 * state.ii() + 2) {}

void Pricing::choose_range(int node, int reach) {
  const Penalties& rules = state_.penalties();
  Time before = infinity;
  Time after = infinity;
  for (const State::Link& link : state_.inward(node)) {
    before = std::min(before, rules[link.rule].room);
  }
  for (const State::Link& link : state_.outward(node)) {
    after = std::min(after, rules[link.rule].room);
  }
  const State::Place& place = state_.place(node);
  const Time most = std::min(reach, state_.ii());
  const Time margin = tuning::dependence_margin * state_.grain();
  back_ = static_cast<int>(
      std::min({std::max({before, -after, Time{0}}) + margin, most, place.start - place.earliest}));
  ahead_ = static_cast<int>(
      std::min({std::max({after, -before, Time{0}}) + margin, most, place.latest - place.start}));
}

// The price is convex in the start, and each dependence bends it once.
void Pricing::price_dependences(int node) {
  const Penalties& rules = state_.penalties();
  std::fill_n(scratch_.begin(), width(), 0);
  std::int64_t slope = 0;
  for (const State::Link& link : state_.inward(node)) {
    if (const auto [room, weight] = rules[link.rule]; room < back_) {
      slope -= weight;
      scratch_[std::min<Time>(back_ - room, width() - 1)] += weight;
    }
  }
  for (const State::Link& link : state_.outward(node)) {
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
  state_.charge(count(state_.inward(node)) + count(state_.outward(node)));
}

void Pricing::price_registers(int node) {
  const auto slots_in = [&](Time cycles) {
    return cycles == 0 ? 0 : static_cast<int>(cycles % state_.ii());
  };
  for (const Supernodes::Touch& touch : state_.supernodes().touches(node)) {
    const Time last_from = state_.death_without(touch) - state_.read_time(touch);
    const bool dies_early = touch.earliest_death > touch.distance * state_.ii();
    for (const int row : {touch.file, state_.named_row(touch.value)}) {
      if (row >= 0 && touch.writes) {
        edges_.push_back({row, slots_in(touch.offset), -infinity, -touch.size});
      }
      if (row >= 0 && last_from < ahead_) {
        edges_.push_back(
            {row, slots_in(dies_early ? touch.earliest_death : 0), last_from, touch.size});
      }
    }
    state_.charge(3);
  }
  while (!edges_.empty()) {
    price_row(node);
  }
}

void Pricing::price_row(int node) {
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
  const Penalties::Rule* const slots = &state_.penalties()[state_.register_rule(row)];
  const int own = state_.wrap(state_.place(node).slot + offset);
  std::int64_t price = 0;
  for (int shift = 0; shift < ahead_; ++shift) {
    price += slots[state_.wrap(own + shift)].price(scratch_[back_ + shift]);
    times_[back_ + shift + 1] += price;
  }
  price = 0;
  for (int shift = -1; shift >= -back_; --shift) {
    price += slots[state_.wrap(own + shift)].price(-scratch_[back_ + shift]);
    times_[back_ + shift] += price;
  }
  const bool counts = state_.objective() == Objective::lifetimes && row < state_.files();
  for (int index = 0; counts && index < width(); ++index) {
    growth_[index] += scratch_[index];
  }
  state_.charge(width() / 2);
}

void Pricing::price_sum(int node) {
  const Penalties::Rule& rule = state_.penalties()[state_.sum_rule()];
  const bool weighs = state_.objective() == Objective::weighted;
  const std::int64_t weight = weighs ? state_.supernodes().problem().operations[node].weight : 0;
  for (const State::Wait& wait : state_.waits(node)) {
    const Time at_first = state_.cycles_waited(node, wait) - wait.sign * back_;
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
  state_.charge(width() / 2);
}

void Pricing::price_uses(int node, int mode) {
  std::fill_n(uses_.begin(), width(), 0);
  const int ii = state_.ii();
  const int first = state_.wrap(state_.place(node).slot - back_);
  for (const Use& use : state_.footprints().of(node, mode)) {
    const Penalties::Rule* const slots = &state_.penalties()[state_.resource_rule(use.resource)];
    int slot = state_.wrap(first + static_cast<int>(use.offset));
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
    state_.charge(3 + (width() + 2 * rest) / 4);
  }
  if (state_.further() != nullptr) {
    state_.further()->price(node, mode, state_.place(node).start - back_,
                            std::span(uses_).first(width()));
  }
}

void Pricing::consider_moves(int node, int reach, Cheapest& cheapest, Cheapest* unhindered) {
  choose_range(node, reach);
  assert(back_ >= 0 && ahead_ >= 0 && width() < count(times_));
  price_dependences(node);
  price_registers(node);
  if (is_linear(state_.objective())) {
    price_sum(node);
  }
  const int own_mode = state_.place(node).mode;
  for (int index = 0; unhindered != nullptr && index < width(); ++index) {
    const std::int64_t price = times_[index] - times_[back_];
    if (price <= unhindered->move.price && index != back_) {
      unhindered->consider({node, index - back_, own_mode, price}, random_);
    }
  }
  state_.borrow_uses(node, -1);
  const int modes = state_.footprints().modes(node);
  std::int64_t present = 0;
  for (int turn = 0; turn < modes; ++turn) {
    const int mode = own_mode + turn - (own_mode + turn >= modes ? modes : 0);
    const bool is_usable = modes == 1 || state_.footprints().fits_alone(node, mode);
    if (turn > 0 && !is_usable) {
      continue;
    }
    price_uses(node, mode);
    present = turn == 0 ? times_[back_] + uses_[back_] : present;
    for (int index = 0; is_usable && index < width(); ++index) {
      const std::int64_t price = times_[index] + uses_[index] - present;
      if (price <= cheapest.move.price && (turn > 0 || index != back_)) {
        cheapest.consider({node, index - back_, mode, price}, random_);
      }
    }
  }
  state_.borrow_uses(node, 1);
  state_.charge(12 + (1 + modes) * width() / 3);
}

}  // namespace loopfold::breakout
