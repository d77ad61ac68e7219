#include "solver/bounds/packing.hpp"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

#include "solver/bounds/packing_demands.hpp"
#include "solver/bounds/packing_program.hpp"
#include "solver/bounds/resource.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::bounds {
namespace {

constexpr int most_demand_types = 400;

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
  types.resize(std::min(count(types), most_demand_types));
}

Certificate packing_certificate(const Problem& problem, const std::vector<DemandType>& types,
                                const Weighting& weighting) {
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
    Knapsack knapsack{.capacities = room};
    std::vector<std::int64_t> needed;
    for (const DemandType& type : types) {
      knapsack.items.push_back({type.demand, count(type.operations)});
      needed.push_back(count(type.operations));
    }
    PackingProgram program(knapsack, needed, budget);
    if (program.pack_greedily() <= known) {
      continue;
    }
    const Weighting weighting = program.solve();
    const Time slots = weighting.slots();
    if (slots > (best ? best->ii_bound : 0)) {
      best = packing_certificate(problem, types, weighting);
      known = std::max(known, slots);
    }
  }
  return best;
}

}  // namespace loopfold::bounds
