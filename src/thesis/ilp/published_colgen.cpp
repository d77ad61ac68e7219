#include "thesis/ilp/published_colgen.hpp"

#include <algorithm>
#include <cassert>
#include <optional>
#include <vector>

#include "solver/bounds/packing_knapsack.hpp"
#include "thesis/ilp/lp_bound.hpp"
#include "thesis/ilp/master_parts.hpp"
#include "thesis/ilp/published_master.hpp"

namespace loopfold::ilp {
namespace {

struct HeaviestSet {
  std::vector<int> operations = {};
  Wide weight = 0;  // No set weighs more.
};

/// Equations 3.13 to 3.15. Weights too large for the knapsack lose their low bits, rounded up.
std::optional<HeaviestSet> heaviest_set(const bounds::Knapsack& knapsack,
                                        const std::vector<Wide>& weights, Budget& budget) {
  Wide total = 0;
  for (const Wide weight : weights) {
    total += std::max<Wide>(weight, 0);
  }
  const Wide unit = total / (infinity / 2) + 1;
  std::vector<std::int64_t> values;
  for (const Wide weight : weights) {
    values.push_back(static_cast<std::int64_t>((std::max<Wide>(weight, 0) + unit - 1) / unit));
  }
  const std::optional<bounds::Packing> packing = bounds::best_packing(knapsack, values, budget);
  if (!packing) {
    return std::nullopt;
  }
  HeaviestSet heaviest{.weight = unit * packing->value};
  for (int operation = 0; operation < count(values); ++operation) {
    if (packing->copies[operation] > 0) {
      heaviest.operations.push_back(operation);
    }
  }
  return heaviest;
}

struct PricingRound {
  lp::Multipliers multipliers;
  Wide bound = 0;  // On the whole master, in the multipliers' units.
  bool added = false;
};

/// For a master at its optimum. Absent if the budget ends first.
std::optional<PricingRound> price_every_slot(PublishedMaster& master,
                                             const bounds::Knapsack& knapsack, Budget& budget) {
  budget.monitor().add(&Statistics::iterations);
  PricingRound round{master.multipliers()};
  round.bound = master.dual_bound(round.multipliers);
  const Wide noise = (Wide{1} << round.multipliers.shift) >> pricing_noise_bits;
  for (int slot = 0; slot < master.slot_count(); ++slot) {
    const auto heaviest = heaviest_set(knapsack, master.weights(slot, round.multipliers), budget);
    if (!heaviest) {
      return std::nullopt;
    }
    const Wide excess = heaviest->weight - master.slot_price(slot, round.multipliers);
    round.bound -= excess;
    if (excess > noise && master.add(slot, heaviest->operations)) {
      round.added = true;
    }
  }
  return round;
}

/// Absent once the artificial variables are 0; otherwise the II is refuted or the budget has ended.
std::optional<Relaxed> find_feasible_sets(PublishedMaster& master, const bounds::Knapsack& knapsack,
                                          Budget& budget) {
  while (master.solve(budget) == lp::Outcome::optimal) {
    if (master.value() < master_tolerance) {
      return std::nullopt;
    }
    const std::optional<PricingRound> round = price_every_slot(master, knapsack, budget);
    if (!round) {
      break;
    }
    if (!round->added) {
      return Relaxed{.refuted = round->bound > 0, .complete = round->bound > 0};
    }
  }
  return Relaxed{.complete = false};
}

Relaxed find_optimal_sets(PublishedMaster& master, const bounds::Knapsack& knapsack,
                          Budget& budget) {
  master.begin_phase_two();
  Relaxed relaxed{.complete = false};
  while (!relaxed.complete && master.solve(budget) == lp::Outcome::optimal) {
    const std::optional<PricingRound> round = price_every_slot(master, knapsack, budget);
    if (!round) {
      break;
    }
    relaxed.objective_bound =
        std::max(relaxed.objective_bound, lp::to_objective_bound(round->bound, round->multipliers));
    relaxed.complete = !round->added;
  }
  return relaxed;
}

Relaxed generate_columns(const Problem& problem, const ModelSpec& spec, Budget& budget) {
  bounds::Knapsack knapsack{.capacities = bounds::capacities(problem)};
  for (const Operation& operation : problem.operations) {
    knapsack.items.push_back({.demand = bounds::start_demand(operation)});
  }
  PublishedMaster master(problem, spec);
  if (const std::optional<Relaxed> ended = find_feasible_sets(master, knapsack, budget)) {
    return *ended;
  }
  return spec.objective == Objective::none ? Relaxed{}
                                           : find_optimal_sets(master, knapsack, budget);
}

}  // namespace

Relaxation published_colgen_relaxation(const Problem& problem, const Options& options,
                                       Budget& budget) {
  assert(options.published);
  return [&problem, &options, &budget](Time ii) {
    return relax_at(problem, options, ii, Purpose::generate_columns, budget,
                    [&](const ModelSpec& spec) { return generate_columns(problem, spec, budget); });
  };
}

}  // namespace loopfold::ilp
