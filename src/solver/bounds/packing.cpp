#include "solver/bounds/packing.hpp"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

#include "solver/bounds/packing_demands.hpp"
#include "solver/bounds/packing_program.hpp"
#include "solver/bounds/packing_scaling.hpp"
#include "solver/bounds/resource.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::bounds {
namespace {

/// The plain resource bound, without the alternatives.
Time slots_for_fixed_uses(const Problem& problem) {
  const std::vector<Wide> load = fixed_demands(problem);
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
  std::ranges::sort(types, std::greater{}, [&](const DemandType& type) {
    double share = 0;
    for (const auto& [resource, amount] : type.demand) {
      share += static_cast<double>(amount) / static_cast<double>(room[resource]);
    }
    return std::pair(share, -type.operations.front());
  });
  types.resize(std::min(count(types), tuning::most_demand_types));
}

/// May drop types. The total is 0 if a greedy packing needs no more than `known` slots.
Weighting weigh(std::vector<DemandType>& types, const std::vector<std::int64_t>& room, Time known,
                Budget& budget) {
  const auto knapsack_of = [&] {
    Knapsack knapsack{.capacities = room};
    for (const DemandType& type : types) {
      knapsack.items.push_back({type.demand, count(type.operations)});
    }
    return knapsack;
  };
  if (count(types) > tuning::least_scaled_types) {
    if (std::optional<Weighting> scaled = scale_weights(knapsack_of(), budget)) {
      return *scaled;
    }
  }
  types.resize(std::min(count(types), tuning::most_generated_types));
  const Knapsack knapsack = knapsack_of();
  std::vector<std::int64_t> needed;
  std::ranges::transform(knapsack.items, std::back_inserter(needed), &Item::copies);
  // With that many types, it rarely gets far.
  Budget part = budget.part(
      count(types) > tuning::least_scaled_types ? tuning::hopeless_generation_ticks : infinity);
  PackingProgram program(knapsack, needed, part);
  return program.pack_greedily() > known ? program.solve() : Weighting{};
}

Certificate packing_certificate(const Problem& problem, const std::vector<DemandType>& types,
                                const Weighting& weighting) {
  assert(weighting.slot_capacity > 0 && weighting.weights.size() == types.size());
  std::int64_t divisor = weighting.slot_capacity;
  for (const std::int64_t weight : weighting.weights) {
    divisor = std::gcd(divisor, weight);
  }
  Certificate certificate{.kind = Certificate::Kind::packing,
                          .ii_bound = weighting.slots(),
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
    const Weighting weighting = weigh(types, room, known, budget);
    const Time slots = weighting.slots();
    if (slots > (best ? best->ii_bound : 0)) {
      best = packing_certificate(problem, types, weighting);
      known = std::max(known, slots);
    }
  }
  return best;
}

}  // namespace loopfold::bounds
