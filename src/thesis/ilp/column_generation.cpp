#include "thesis/ilp/column_generation.hpp"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <numeric>
#include <tuple>
#include <utility>
#include <vector>

namespace loopfold::ilp {
namespace {

class ColumnGenerator {
 public:
  ColumnGenerator(Master& master, SlotSets& sets, SetPool& pool, Budget& budget)
      : master_(master), sets_(sets), pool_(pool), budget_(budget) {}

  std::optional<Relaxed> phase_one() {
    master_.begin_phase_one();
    for (int slot = 0; slot < master_.slot_count(); ++slot) {
      for (int member = 0; member < count(sets_.operations()); ++member) {
        master_.add(slot, {member});
      }
    }
    while (master_.solve(budget_) == lp::Outcome::optimal) {
      if (master_.value() < master_tolerance) {
        master_.begin_phase_two();
        return std::nullopt;
      }
      const Round round = price(lp::Costs::ignored, budget_);
      if (round.bound > 0) {
        return Relaxed{.refuted = true};
      }
      if (!round.finished || !add_columns(round.multipliers)) {
        break;
      }
    }
    return Relaxed{.complete = false};
  }

  Relaxed phase_two(double known_bound) {
    Relaxed relaxed{.objective_bound = known_bound};
    while (true) {
      const bool solved = master_.solve(budget_) == lp::Outcome::optimal;
      // The duals of an unfinished solve still give a bound, but only once they are priced.
      Budget unlimited;
      Budget overtime = unlimited.part(20 * Budget::ticks_per_effort);
      const Round round = price(lp::Costs::counted, solved ? budget_ : overtime);
      relaxed.objective_bound =
          std::max(relaxed.objective_bound, lp::to_objective_bound(round.bound, round.multipliers));
      relaxed.complete = solved && round.finished;
      if (!relaxed.complete || relaxed.objective_bound > master_.value() - master_tolerance ||
          !add_columns(round.multipliers)) {
        return relaxed;
      }
    }
  }

 private:
  struct Round {
    lp::Multipliers multipliers;
    Wide bound = 0;
    bool finished = true;
  };

  static std::int64_t threshold(const SlotPrices& prices, const lp::Multipliers& multipliers) {
    return prices.cost + ((std::int64_t{1} << multipliers.shift) >> pricing_noise_bits);
  }

  /// Finds each slot's best sets for the pool. A slot that the budget leaves unsearched counts as
  /// if it could hold every operation.
  Round price(lp::Costs costs, Budget& budget) {
    budget_.monitor().add(&Statistics::iterations);
    Round round{master_.multipliers()};
    round.bound = master_.dual_bound(round.multipliers, costs);
    for (int slot = 0; slot < master_.slot_count(); ++slot) {
      const SlotPrices prices = master_.prices(slot, round.multipliers);
      std::int64_t most = std::reduce(prices.values.begin(), prices.values.end());
      if (round.finished) {
        const auto priced =
            sets_.price(prices.values, threshold(prices, round.multipliers), budget);
        round.finished = priced.has_value();
        if (priced) {
          most = priced->most;
          pool_.insert(priced->sets.begin(), priced->sets.end());
        }
      }
      assert(most >= 0);  // The empty set fits.
      round.bound -= most - prices.cost;
    }
    return round;
  }

  /// Gives each slot the sets of the pool that improve the master most. False if there are none.
  bool add_columns(const lp::Multipliers& multipliers) {
    constexpr int columns_per_slot = 5;
    bool added = false;
    for (int slot = 0; slot < master_.slot_count(); ++slot) {
      const auto improving = improving_sets(master_.prices(slot, multipliers), multipliers);
      int wanted = columns_per_slot;
      for (auto next = improving.begin(); next != improving.end() && wanted > 0; ++next) {
        wanted -= master_.add(slot, *next->second) ? 1 : 0;
      }
      added = added || wanted < columns_per_slot;
    }
    return added;
  }

  /// With their worth, the best first.
  std::vector<std::pair<std::int64_t, const SlotSet*>> improving_sets(
      const SlotPrices& prices, const lp::Multipliers& multipliers) {
    std::vector<std::pair<std::int64_t, const SlotSet*>> improving;
    for (const SlotSet& set : pool_) {
      std::int64_t worth = 0;
      for (const int member : set) {
        worth += prices.values[member];
      }
      if (worth > threshold(prices, multipliers)) {
        improving.emplace_back(worth, &set);
      }
    }
    budget_.spend(5 * std::int64_t{count(pool_)});
    std::ranges::sort(improving, [](const auto& left, const auto& right) {
      return std::tie(right.first, *left.second) < std::tie(left.first, *right.second);
    });
    return improving;
  }

  Master& master_;
  SlotSets& sets_;
  SetPool& pool_;
  Budget& budget_;
};

}  // namespace

std::optional<Relaxed> run_phase_one(Master& master, SlotSets& sets, SetPool& pool,
                                     Budget& budget) {
  return ColumnGenerator(master, sets, pool, budget).phase_one();
}

Relaxed run_phase_two(Master& master, SlotSets& sets, SetPool& pool, double known_bound,
                      Budget& budget) {
  return ColumnGenerator(master, sets, pool, budget).phase_two(known_bound);
}

}  // namespace loopfold::ilp
