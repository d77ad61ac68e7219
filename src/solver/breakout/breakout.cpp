#include "solver/breakout/breakout.hpp"

#include <algorithm>
#include <cstdlib>

#include "solver/core/tuning.hpp"

namespace loopfold::breakout {

Breakout::Breakout(const Bundles& bundles, const Schedule& start, Objective objective,
                   std::uint64_t seed, int grain)
    : draft_(bundles, start, objective, grain),
      random_(seed),
      pricing_(draft_, random_),
      recolouring_(draft_, random_),
      near_reach_(tuning::near_reach * grain),
      reach_(bundles.problem().resources.size()),
      barred_until_(bundles.size()) {
  draft_.align_lattices(random_);
  const Footprints& footprints = draft_.footprints();
  for (int bundle = 0; bundle < bundles.size(); ++bundle) {
    for (int mode = 0; mode < footprints.modes(bundle); ++mode) {
      for (const Use& use : footprints.of(bundle, mode)) {
        reach_[use.resource] =
            std::max(reach_[use.resource], static_cast<int>(use.offset + use.cycles));
      }
    }
  }
}

bool Breakout::run(Budget& budget) {
  Penalties& penalties = draft_.penalties();
  const auto is_done = [&] {
    if (penalties.broken().empty() && !draft_.registers().empty() &&
        draft_.registers().front() < 0) {
      recolouring_.assign_all();
    }
    return penalties.broken().empty();
  };
  while (budget.spend(draft_.take_work()) && !is_done()) {
    run_round();
    if (++rounds_ % tuning::fading_rounds == 0) {
      penalties.fade(tuning::kept_percent);
      draft_.charge(penalties.size());
    }
  }
  return is_done();
}

void Breakout::list_holders(int resource, int slot) {
  for (int before = 0; before < reach_[resource]; ++before) {
    const std::vector<int>& starting = draft_.in_slot(draft_.wrap(slot - before));
    for (const int bundle : starting) {
      const auto covers = [&](const Use& use) {
        return use.resource == resource && use.offset <= before && before < use.offset + use.cycles;
      };
      if (std::ranges::any_of(draft_.footprints().of(bundle, draft_.place(bundle).mode), covers)) {
        culprits_.push_back(bundle);
      }
    }
    draft_.charge(1 + 2 * count(starting));
  }
}

// The registers of the row that the bundle writes, and those that it is the last to read.
std::pair<std::int64_t, std::int64_t> Breakout::turnover(int bundle, int row) const {
  std::int64_t written = 0;
  std::int64_t freed = 0;
  for (const Bundles::Touch& touch : draft_.bundles().touches(bundle)) {
    if (touch.file == row || draft_.named_row(touch.value) == row) {
      written += touch.writes ? touch.size : 0;
      freed += draft_.read_time(touch) == draft_.death(touch.value) ? touch.size : 0;
    }
  }
  return {written, freed};
}

// The nearest bundles that would free a register in the slot by moving across it: writers that
// start in it or before, and last readers that start after it.
void Breakout::list_crossers(int row, int slot) {
  // A named register has few values, and the nearest ends of two are all that matter.
  const bool is_named = row >= draft_.files();
  const int wanted = is_named ? 2 : tuning::most_culprits;
  for (int apart = 0; apart < 2 * draft_.ii() && count(culprits_) < wanted; ++apart) {
    const bool after = apart % 2 == 1;
    const std::vector<int>& starting =
        draft_.in_slot(draft_.wrap(after ? slot + 1 + apart / 2 : slot - apart / 2));
    for (const int bundle : starting) {
      const auto [written, freed] = turnover(bundle, row);
      const auto [gain, loss] = after ? std::pair(freed, written) : std::pair(written, freed);
      if (gain > 0 && (is_named || random_.percent(gain > loss ? tuning::gaining_crosser_percent
                                                               : tuning::other_crosser_percent))) {
        culprits_.push_back(bundle);
      }
    }
    draft_.charge(1 + 3 * count(starting));
  }
}

void Breakout::list_culprits(int rule) {
  culprits_.clear();
  if (rule < draft_.dependence_rules()) {
    const auto [from, to] = draft_.ends(rule);
    culprits_.assign({from, to});
  } else if (rule > draft_.sum_rule()) {
    draft_.further()->list_culprits(rule, culprits_);
  } else if (rule == draft_.sum_rule()) {
    for (int draw = 0; draw < tuning::sum_culprits; ++draw) {
      culprits_.push_back(random_.pick(draft_.bundles().size()));
    }
  } else if (rule >= draft_.group_rule(0)) {
    return;
  } else if (const int cell = rule - draft_.register_rule(0); cell >= 0) {
    list_crossers(cell / draft_.ii(), cell % draft_.ii());
  } else {
    const int use = rule - draft_.resource_rule(0);
    list_holders(use / draft_.ii(), use % draft_.ii());
  }
  while (count(culprits_) > tuning::most_culprits) {
    culprits_[random_.pick(count(culprits_))] = culprits_.back();
    culprits_.pop_back();
  }
}

void Breakout::make(const Move& move) {
  draft_.apply(move);
  barred_until_[move.bundle] = rounds_ + 1 + random_.pick(tuning::barred_rounds);
}

bool Breakout::try_swap(const Move& move) {
  const Penalties& penalties = draft_.penalties();
  const Move undo{move.bundle, -move.shift, draft_.place(move.bundle).mode};
  const std::int64_t first_price = draft_.apply(move);
  const Draft::Place& place = draft_.place(move.bundle);
  culprits_.clear();
  for (const Use& use : draft_.footprints().of(move.bundle, place.mode)) {
    for (int cycle = 0; cycle < use.cycles && culprits_.empty(); ++cycle) {
      const int slot = draft_.wrap(place.slot + static_cast<int>(use.offset) + cycle);
      if (penalties[draft_.resource_rule(use.resource) + slot].room < 0) {
        list_holders(use.resource, slot);
      }
    }
  }
  for (const Draft::Link& link :
       move.shift > 0 ? draft_.outward(move.bundle) : draft_.inward(move.bundle)) {
    if (penalties[link.rule].room < 0) {
      culprits_.push_back(link.other);
    }
  }
  if (draft_.further() != nullptr) {
    draft_.further()->list_rivals(move.bundle, culprits_);
  }
  Cheapest second;
  second.move.price = -first_price - 1;
  random_.shuffle(culprits_);
  for (int index = 0; index < std::min(count(culprits_), tuning::most_swap_partners); ++index) {
    if (culprits_[index] != move.bundle) {
      pricing_.consider_moves(culprits_[index], std::max(std::abs(move.shift), near_reach_),
                              second);
    }
  }
  if (second.move.bundle < 0) {
    draft_.apply(undo);
    return false;
  }
  make(second.move);
  barred_until_[move.bundle] = barred_until_[second.move.bundle];
  return true;
}

void Breakout::run_round() {
  Penalties& penalties = draft_.penalties();
  const int rule = penalties.broken()[random_.pick(count(penalties.broken()))];
  list_culprits(rule);
  Cheapest cheapest;
  Cheapest unhindered;
  const bool swaps = random_.percent(tuning::swap_percent);
  for (const int bundle : culprits_) {
    if (barred_until_[bundle] <= rounds_) {
      const int reach = random_.pick(tuning::far_period) == 0 ? draft_.ii() : near_reach_;
      pricing_.consider_moves(bundle, reach, cheapest, swaps ? &unhindered : nullptr);
    }
  }
  draft_.charge(10);
  if (rule >= draft_.register_rule(draft_.files()) && rule < draft_.sum_rule()) {
    if (const std::int64_t price = recolouring_.find_move(rule, rounds_);
        price <= std::min<std::int64_t>(cheapest.move.price, 0)) {
      recolouring_.make_move(rounds_ + 1 + random_.pick(tuning::barred_rounds));
      if (price == 0) {
        penalties.raise(rule);
      }
      return;
    }
  }
  if (swaps && cheapest.move.price >= 0 && cheapest.move.bundle >= 0 &&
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
