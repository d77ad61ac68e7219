#include "ilp/column_generation.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <optional>
#include <set>
#include <utility>

#include "ilp/master.hpp"
#include "ilp/refusal.hpp"
#include "ilp/slot_sets.hpp"

namespace loopfold::ilp {
namespace {

/// Every set found so far, in any slot and at any II.
using SetPool = std::set<SlotSet>;

class ColumnGenerator {
 public:
  ColumnGenerator(Master& master, SlotSets& sets, SetPool& pool, int slots, Budget& budget)
      : master_(master), sets_(sets), pool_(pool), slots_(slots), budget_(budget) {}

  Relaxed run() {
    do {
      if (master_.solve(budget_) != lp::Outcome::optimal) {
        return {.complete = false};
      }
      if (master_.value() < tolerance) {
        return minimise();
      }
      if (price_round(lp::Costs::ignored) && bound_ > 0) {
        return {.refuted = true};
      }
    } while (added_);
    return {.complete = false};
  }

 private:
  static constexpr double tolerance = 1e-7;

  Relaxed minimise() {
    master_.begin_phase_two();
    Relaxed relaxed;
    do {
      const bool solved = master_.solve(budget_) == lp::Outcome::optimal;
      const bool priced = price_round(lp::Costs::counted);
      relaxed.objective_bound =
          std::max(relaxed.objective_bound, lp::to_objective_bound(bound_, multipliers_));
      relaxed.complete = solved && priced;
    } while (relaxed.complete && added_ && relaxed.objective_bound < master_.value() - tolerance);
    return relaxed;
  }

  /// Sets `bound_`, and adds the columns that improve the master. False if the budget ends first;
  /// a slot that was not searched then counts as if it could hold every operation.
  bool price_round(lp::Costs costs) {
    multipliers_ = master_.multipliers();
    bound_ = master_.dual_bound(multipliers_, costs);
    bool finished = true;
    for (int slot = 0; slot < slots_; ++slot) {
      const SlotPrices prices = master_.prices(slot, multipliers_);
      const auto priced = finished ? sets_.price(prices.values, threshold(prices)) : std::nullopt;
      finished = priced.has_value();
      if (priced) {
        pool_.insert(priced->sets.begin(), priced->sets.end());
      }
      bound_ += prices.cost - (priced ? priced->most : std::reduce(prices.values.begin(), prices.values.end()));
    }
    added_ = false;
    for (int slot = 0; finished && slot < slots_; ++slot) {
      add_best_of_pool(slot);
    }
    return finished;
  }

  [[nodiscard]] std::int64_t threshold(const SlotPrices& prices) const {
    constexpr int noise_bits = 22;  // Just above the tolerance of the simplex.
    return prices.cost + ((std::int64_t{1} << multipliers_.shift) >> noise_bits);
  }

  void add_best_of_pool(int slot) {
    const int columns_per_slot = 5;
    const SlotPrices prices = master_.prices(slot, multipliers_);
    std::vector<std::pair<std::int64_t, const SlotSet*>> improving;
    for (const SlotSet& set : pool_) {
      std::int64_t worth = 0;
      for (const int member : set) {
        worth += prices.values[member];
      }
      if (worth > threshold(prices)) {
        improving.emplace_back(worth, &set);
      }
    }
    budget_.spend(5 * std::int64_t{count(pool_)});
    std::ranges::stable_sort(improving, std::greater{}, [](const auto& set) { return set.first; });
    improving.resize(std::min(count(improving), columns_per_slot));
    for (const auto& [worth, set] : improving) {
      added_ = master_.add(slot, *set) || added_;
    }
  }

  Master& master_;
  SlotSets& sets_;
  SetPool& pool_;
  int slots_;
  Budget& budget_;

  // Of the last round.
  lp::Multipliers multipliers_;
  Wide bound_ = 0;
  bool added_ = false;
};

Relaxed relax_by_columns(const Problem& problem, const ModelSpec& spec, SetPool& pool,
                         Budget& budget) {
  require_tractable(problem, spec, Purpose::generate_columns);
  // Phase 1 relaxes only the resources, so the dependences and limits must hold by themselves.
  if (!narrowed(problem, spec, infinity)) {
    return {.refuted = true};
  }
  SlotSets sets(problem, spec.ii, budget);
  std::erase_if(pool, [&](const SlotSet& set) { return !sets.admit(set); });

  // The master summed over its slots is a far smaller program. It refutes most IIs, and its sets,
  // offered in every slot, usually end phase 1 in one round.
  const SlotSets::Cover cover = sets.cover();
  pool.insert(cover.sets.begin(), cover.sets.end());
  if (cover.slots > spec.ii) {
    return {.refuted = true};
  }
  if (budget.exhausted()) {
    return {.complete = false};
  }

  Master master(problem, spec, sets.operations());
  const auto slots = static_cast<int>(spec.ii);
  for (int slot = 0; slot < slots; ++slot) {
    for (int member = 0; member < count(sets.operations()); ++member) {
      master.add(slot, {member});
    }
    for (const SlotSet& set : cover.sets) {
      master.add(slot, set);
    }
  }
  return ColumnGenerator(master, sets, pool, slots, budget).run();
}

}  // namespace

Relaxation column_generation(const Problem& problem, const Options& options, Budget& budget) {
  return [&problem, &options, &budget, pool = SetPool()](Time ii) mutable {
    return relax_by_columns(problem, whole_model(problem, options, ii), pool, budget);
  };
}

}  // namespace loopfold::ilp
