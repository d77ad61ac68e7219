#include "solver/engines/breakout/breakout.hpp"

#include <algorithm>
#include <cstdlib>

#include "solver/core/tuning.hpp"

namespace loopfold::breakout {

Breakout::Breakout(const Supernodes& supernodes, const Schedule& start, Objective objective,
                   std::uint64_t seed, int grain)
    : state_(supernodes, start, objective, grain),
      random_(seed),
      pricing_(state_, random_),
      recolouring_(state_, random_),
      near_reach_(tuning::near_reach * grain),
      reach_(supernodes.problem().resources.size()),
      barred_until_(supernodes.size()) {
  const Footprints& footprints = state_.footprints();
  for (int node = 0; node < supernodes.size(); ++node) {
    for (int mode = 0; mode < footprints.modes(node); ++mode) {
      for (const Use& use : footprints.of(node, mode)) {
        reach_[use.resource] =
            std::max(reach_[use.resource], static_cast<int>(use.offset + use.cycles));
      }
    }
  }
}

bool Breakout::run(Budget& budget) {
  Penalties& penalties = state_.penalties();
  const auto is_done = [&] {
    if (penalties.broken().empty() && !state_.registers().empty() &&
        state_.registers().front() < 0) {
      recolouring_.assign_all();
    }
    return penalties.broken().empty();
  };
  while (budget.spend(state_.take_work()) && !is_done()) {
    run_round();
    if (++rounds_ % tuning::fading_rounds == 0) {
      penalties.fade(tuning::kept_percent);
      state_.charge(penalties.size());
    }
  }
  return is_done();
}

void Breakout::list_holders(int resource, int slot) {
  for (int before = 0; before < reach_[resource]; ++before) {
    const std::vector<int>& starting = state_.in_slot(state_.wrap(slot - before));
    for (const int node : starting) {
      const auto covers = [&](const Use& use) {
        return use.resource == resource && use.offset <= before && before < use.offset + use.cycles;
      };
      if (std::ranges::any_of(state_.footprints().of(node, state_.place(node).mode), covers)) {
        conflicted_.push_back(node);
      }
    }
    state_.charge(1 + 2 * count(starting));
  }
}

// The registers of the row that the node writes, and those that it is the last to read.
std::pair<std::int64_t, std::int64_t> Breakout::turnover(int node, int row) const {
  std::int64_t written = 0;
  std::int64_t freed = 0;
  for (const Supernodes::Touch& touch : state_.supernodes().touches(node)) {
    if (touch.file == row || state_.named_row(touch.value) == row) {
      written += touch.writes ? touch.size : 0;
      freed += state_.read_time(touch) == state_.death(touch.value) ? touch.size : 0;
    }
  }
  return {written, freed};
}

// The nearest supernodes that would free a register in the slot by moving across it: writers that
// start in it or before, and last readers that start after it.
void Breakout::list_range_ends(int row, int slot) {
  // A named register has few values, and the nearest ends of two are all that matter.
  const bool is_named = row >= state_.files();
  const int wanted = is_named ? 2 : tuning::most_conflicted;
  for (int apart = 0; apart < 2 * state_.ii() && count(conflicted_) < wanted; ++apart) {
    const bool after = apart % 2 == 1;
    const std::vector<int>& starting =
        state_.in_slot(state_.wrap(after ? slot + 1 + apart / 2 : slot - apart / 2));
    for (const int node : starting) {
      const auto [written, freed] = turnover(node, row);
      const auto [gain, loss] = after ? std::pair(freed, written) : std::pair(written, freed);
      if (gain > 0 &&
          (is_named || random_.percent(gain > loss ? tuning::gaining_range_end_percent
                                                   : tuning::other_range_end_percent))) {
        conflicted_.push_back(node);
      }
    }
    state_.charge(1 + 3 * count(starting));
  }
}

void Breakout::list_conflicted(int rule) {
  conflicted_.clear();
  if (rule < state_.dependence_rules()) {
    const auto [from, to] = state_.ends(rule);
    conflicted_.assign({from, to});
  } else if (rule > state_.sum_rule()) {
    state_.further()->list_conflicted(rule, conflicted_);
  } else if (rule == state_.sum_rule()) {
    for (int draw = 0; draw < tuning::sum_conflicted; ++draw) {
      conflicted_.push_back(random_.pick(state_.supernodes().size()));
    }
  } else if (rule >= state_.group_rule(0)) {
    return;
  } else if (const int cell = rule - state_.register_rule(0); cell >= 0) {
    list_range_ends(cell / state_.ii(), cell % state_.ii());
  } else {
    const int use = rule - state_.resource_rule(0);
    list_holders(use / state_.ii(), use % state_.ii());
  }
  while (count(conflicted_) > tuning::most_conflicted) {
    conflicted_[random_.pick(count(conflicted_))] = conflicted_.back();
    conflicted_.pop_back();
  }
}

void Breakout::make(const Move& move) {
  state_.apply(move);
  barred_until_[move.node] = rounds_ + 1 + random_.pick(tuning::barred_rounds);
}

bool Breakout::try_swap(const Move& move) {
  const Penalties& penalties = state_.penalties();
  const Move undo{move.node, -move.shift, state_.place(move.node).mode};
  const std::int64_t first_price = state_.apply(move);
  const State::Place& place = state_.place(move.node);
  conflicted_.clear();
  for (const Use& use : state_.footprints().of(move.node, place.mode)) {
    for (int cycle = 0; cycle < use.cycles && conflicted_.empty(); ++cycle) {
      const int slot = state_.wrap(place.slot + static_cast<int>(use.offset) + cycle);
      if (penalties[state_.resource_rule(use.resource) + slot].room < 0) {
        list_holders(use.resource, slot);
      }
    }
  }
  for (const State::Link& link :
       move.shift > 0 ? state_.outward(move.node) : state_.inward(move.node)) {
    if (penalties[link.rule].room < 0) {
      conflicted_.push_back(link.other);
    }
  }
  if (state_.further() != nullptr) {
    state_.further()->list_rivals(move.node, conflicted_);
  }
  Cheapest second;
  second.move.price = -first_price - 1;
  random_.shuffle(conflicted_);
  for (int index = 0; index < std::min(count(conflicted_), tuning::most_swap_partners); ++index) {
    if (conflicted_[index] != move.node) {
      pricing_.consider_moves(conflicted_[index], std::max(std::abs(move.shift), near_reach_),
                              second);
    }
  }
  if (second.move.node < 0) {
    state_.apply(undo);
    return false;
  }
  make(second.move);
  barred_until_[move.node] = barred_until_[second.move.node];
  return true;
}

void Breakout::run_round() {
  Penalties& penalties = state_.penalties();
  const int rule = penalties.broken()[random_.pick(count(penalties.broken()))];
  list_conflicted(rule);
  Cheapest cheapest;
  Cheapest unhindered;
  const bool swaps = random_.percent(tuning::swap_percent);
  for (const int node : conflicted_) {
    if (barred_until_[node] <= rounds_) {
      const int reach = random_.pick(tuning::far_period) == 0 ? state_.ii() : near_reach_;
      pricing_.consider_moves(node, reach, cheapest, swaps ? &unhindered : nullptr);
    }
  }
  state_.charge(10);
  if (rule >= state_.register_rule(state_.files()) && rule < state_.sum_rule()) {
    if (const std::int64_t price = recolouring_.find_move(rule, rounds_);
        price <= std::min<std::int64_t>(cheapest.move.price, 0)) {
      recolouring_.make_move(rounds_ + 1 + random_.pick(tuning::barred_rounds));
      if (price == 0) {
        penalties.raise(rule);
      }
      return;
    }
  }
  if (swaps && cheapest.move.price >= 0 && cheapest.move.node >= 0 &&
      try_swap(unhindered.move.price < 0 ? unhindered.move : cheapest.move)) {
    return;
  }
  if (cheapest.move.price <= 0) {
    make(cheapest.move);
  }
  if (cheapest.move.price >= 0) {
    penalties.raise(rule);
  }
}

}  // namespace loopfold::breakout
