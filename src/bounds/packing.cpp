#include "bounds/packing.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <numeric>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "bounds/packing_demands.hpp"
#include "bounds/packing_knapsack.hpp"
#include "core/arithmetic.hpp"
#include "lp/simplex.hpp"

namespace loopfold::bounds {
namespace {

constexpr std::int64_t finest_weight_scale = 1'000'000;
constexpr int most_demand_types = 400;
constexpr int patterns_per_round = 12;

/// How many operations of each type start in one slot.
using SlotPattern = std::vector<std::int64_t>;

struct Weighting {
  std::vector<std::int64_t> weights;  // Per type.
  std::int64_t total = 0;
  std::int64_t slot_capacity = 1;

  [[nodiscard]] bool beats(const Weighting& other) const {
    return Wide{total} * other.slot_capacity > Wide{other.total} * slot_capacity;
  }
};

/// The plain resource bound, without the alternatives.
Time slots_for_fixed_uses(const Problem& problem) {
  std::vector<Wide> load(problem.resources.size());
  for (const Operation& operation : problem.operations) {
    for (const Use& use : operation.uses) {
      load[use.resource] += Wide{use.amount} * use.cycles;
    }
  }
  Time slots = 1;
  for (int resource = 0; resource < count(load); ++resource) {
    if (const std::int64_t capacity = problem.resources[resource].capacity; capacity > 0) {
      slots = std::max(slots, ceil_div(saturate(load[resource]), capacity));
    }
  }
  return slots;
}

/// Puts the bulkiest types first, and drops those that never fit or are too many: they weigh 0.
void keep_bulkiest(std::vector<DemandType>& types, const std::vector<std::int64_t>& room) {
  std::erase_if(types,
                [&](const DemandType& type) { return copies_that_fit(type.demand, room, 1) == 0; });
  std::ranges::stable_sort(types, std::greater{}, [&](const DemandType& type) {
    double share = 0;
    for (const auto& [resource, amount] : type.demand) {
      share += static_cast<double>(amount) / static_cast<double>(room[resource]);
    }
    return share;
  });
  types.resize(std::min(count(types), most_demand_types));
}

/// Adds to the pattern as much of `wanted` as still fits.
void fill_pattern(const Knapsack& knapsack, const SlotPattern& wanted, SlotPattern& pattern) {
  std::vector<std::int64_t> room = knapsack.capacities;
  for (int type = 0; type < count(pattern); ++type) {
    occupy(knapsack.items[type].demand, pattern[type], room);
  }
  for (int type = 0; type < count(pattern); ++type) {
    const Demand& demand = knapsack.items[type].demand;
    const std::int64_t more = copies_that_fit(demand, room, wanted[type] - pattern[type]);
    occupy(demand, more, room);
    pattern[type] += more;
  }
}

/// Column generation for one group of types.
class PackingProgram {
 public:
  PackingProgram(const std::vector<DemandType>& types, std::vector<std::int64_t> room,
                 Budget& budget)
      : knapsack_{.capacities = std::move(room)}, budget_(budget) {
    for (const DemandType& type : types) {
      knapsack_.items.push_back({type.demand, count(type.operations)});
      all_.push_back(count(type.operations));
    }
  }

  /// First fit, which gives the first columns. Returns the slots it needs.
  Time pack_greedily() {
    Time slots = 0;
    for (SlotPattern left = all_; std::ranges::any_of(left, std::identity{});) {
      SlotPattern pattern(all_.size());
      fill_pattern(knapsack_, left, pattern);
      Time repeats = infinity;
      for (int type = 0; type < count(left); ++type) {
        repeats = pattern[type] > 0 ? std::min(repeats, left[type] / pattern[type]) : repeats;
      }
      for (int type = 0; type < count(left); ++type) {
        left[type] -= repeats * pattern[type];
      }
      slots += repeats;
      add_pattern(std::move(pattern));
    }
    return slots;
  }

  /// The best weighting of any round; its total is 0 if no round finished.
  Weighting solve() {
    lp::Model cover;
    for (const std::int64_t operations : all_) {
      cover.add_row({.lower = operations});
    }
    lp::Simplex simplex(cover);
    while (!fresh_.empty()) {
      simplex.add_columns(std::exchange(fresh_, {}));
      if (simplex.solve_primal(budget_) != lp::Outcome::optimal) {
        return best_;
      }
      price(simplex.duals());
    }
    return best_;
  }

 private:
  void add_pattern(SlotPattern pattern) {
    budget_.spend(10 * std::int64_t{count(pattern)});
    fill_pattern(knapsack_, all_, pattern);
    lp::NewColumn column{.column = {.cost = 1}};
    for (int type = 0; type < count(pattern); ++type) {
      if (pattern[type] > 0) {
        column.terms.push_back({type, pattern[type]});
      }
    }
    if (known_.insert(std::move(pattern)).second) {
      fresh_.push_back(std::move(column));
    }
  }

  /// The duals' common denominator if it is small, so that the weights are small and exact.
  static std::int64_t weight_scale(std::span<const double> duals) {
    constexpr std::int64_t largest_denominator = 2'000;
    std::int64_t scale = 1;
    for (const double dual : duals) {
      const auto is_whole = [&](std::int64_t factor) {
        const double scaled = dual * static_cast<double>(factor);
        return std::abs(scaled - std::round(scaled)) < 1e-6;
      };
      const std::int64_t step = scale;
      while (!is_whole(scale)) {
        scale += step;
        if (scale > largest_denominator) {
          return finest_weight_scale;
        }
      }
    }
    return scale;
  }

  void price(std::span<const double> duals) {
    const std::int64_t scale = weight_scale(duals);
    Weighting weighting;
    for (int type = 0; type < count(all_); ++type) {
      const double scaled = std::clamp(duals[type], 0.0, 1.0) * static_cast<double>(scale);
      weighting.weights.push_back(static_cast<std::int64_t>(scaled + 0.01));
      weighting.total += weighting.weights.back() * all_[type];
    }
    std::vector<Packing> packings =
        disjoint_packings(knapsack_, weighting.weights, scale, patterns_per_round, budget_);
    if (packings.empty() || packings.front().value == 0) {
      return;
    }
    weighting.slot_capacity = packings.front().value;
    if (!best_.beats(weighting)) {
      best_ = std::move(weighting);
    }
    for (Packing& packing : packings) {
      if (packing.value > scale) {
        add_pattern(std::move(packing.copies));
      }
    }
  }

  Knapsack knapsack_;
  Budget& budget_;
  SlotPattern all_;
  std::set<SlotPattern> known_;
  std::vector<lp::NewColumn> fresh_;  // Not yet in the linear program.
  Weighting best_;
};

Certificate packing_certificate(const Problem& problem, const std::vector<DemandType>& types,
                                const Weighting& weighting) {
  std::int64_t divisor = weighting.slot_capacity;
  for (const std::int64_t weight : weighting.weights) {
    divisor = std::gcd(divisor, weight);
  }
  Certificate certificate{.kind = Certificate::Kind::packing,
                          .ii_bound = ceil_div(weighting.total, weighting.slot_capacity),
                          .weights = std::vector<std::int64_t>(problem.operations.size()),
                          .slot_capacity = weighting.slot_capacity / divisor};
  for (int type = 0; type < count(types); ++type) {
    for (const int operation : types[type].operations) {
      certificate.weights[operation] = weighting.weights[type] / divisor;
    }
  }
  return certificate;
}

}  // namespace

std::optional<Certificate> packing_bound(const Problem& problem, Budget& budget) {
  const std::vector<std::int64_t> room = capacities(problem);
  Time known = slots_for_fixed_uses(problem);
  std::optional<Certificate> best;
  for (std::vector<DemandType>& types : independent_groups(demand_types(problem), count(room))) {
    keep_bulkiest(types, room);
    if (!budget.spend(count(room))) {
      break;
    }
    PackingProgram program(types, room, budget);
    if (program.pack_greedily() <= known) {
      continue;
    }
    const Weighting weighting = program.solve();
    const Time slots = ceil_div(weighting.total, weighting.slot_capacity);
    if (slots > (best ? best->ii_bound : 0)) {
      best = packing_certificate(problem, types, weighting);
      known = std::max(known, slots);
    }
  }
  return best;
}

}  // namespace loopfold::bounds
