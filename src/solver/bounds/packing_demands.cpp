#include "solver/bounds/packing_demands.hpp"

#include <algorithm>
#include <cassert>
#include <map>
#include <numeric>
#include <utility>

#include "solver/core/arithmetic.hpp"

namespace loopfold::bounds {
namespace {

/// Sorts the amounts and adds up those of one resource.
Demand merged_amounts(Demand amounts) {
  std::ranges::sort(amounts);
  Demand demand;
  for (const Amount& next : amounts) {
    if (!demand.empty() && demand.back().resource == next.resource) {
      demand.back().amount += next.amount;
    } else if (next.amount > 0) {
      demand.push_back(next);
    }
  }
  return demand;
}

Demand held_at_start(const std::vector<Use>& uses) {
  Demand amounts;
  for (const Use& use : uses) {
    if (use.offset <= 0 && use.offset + use.cycles > 0) {
      amounts.push_back({use.resource, use.amount});
    }
  }
  return merged_amounts(std::move(amounts));
}

Demand common_to_alternatives(const Operation& operation) {
  Demand least = held_at_start(operation.alternatives.front());
  for (const std::vector<Use>& alternative : operation.alternatives) {
    const Demand held = held_at_start(alternative);
    for (Amount& entry : least) {
      const auto same = std::ranges::find(held, entry.resource, &Amount::resource);
      entry.amount = same == held.end() ? 0 : std::min(entry.amount, same->amount);
    }
  }
  return least;
}

}  // namespace

Demand start_demand(const Operation& operation) {
  Demand demand = held_at_start(operation.uses);
  if (operation.alternatives.empty()) {
    return demand;
  }
  const Demand common = common_to_alternatives(operation);
  demand.insert(demand.end(), common.begin(), common.end());
  return merged_amounts(std::move(demand));
}

std::vector<DemandType> demand_types(const Problem& problem) {
  std::vector<DemandType> types;
  std::map<Demand, int> type_of;
  for (int operation = 0; operation < count(problem.operations); ++operation) {
    Demand demand = start_demand(problem.operations[operation]);
    if (demand.empty()) {
      continue;
    }
    const auto [entry, is_new] = type_of.try_emplace(std::move(demand), count(types));
    if (is_new) {
      types.push_back({.demand = entry->first});
    }
    types[entry->second].operations.push_back(operation);
  }
  return types;
}

std::vector<std::vector<DemandType>> independent_groups(std::vector<DemandType> types,
                                                        int resource_count) {
  std::vector<int> parent(resource_count);
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](int resource) {
    while (parent[resource] != resource) {
      parent[resource] = parent[parent[resource]];
      resource = parent[resource];
    }
    return resource;
  };
  for (const DemandType& type : types) {
    for (const Amount& entry : type.demand) {
      const int joined = root(type.demand.front().resource);
      parent[root(entry.resource)] = joined;
    }
  }
  std::vector<std::vector<DemandType>> groups(resource_count);
  for (DemandType& type : types) {
    const int group = root(type.demand.front().resource);
    groups[group].push_back(std::move(type));
  }
  std::erase_if(groups, [](const auto& group) { return group.empty(); });
  return groups;
}

std::vector<std::int64_t> capacities(const Problem& problem) {
  std::vector<std::int64_t> all;
  all.reserve(problem.resources.size());
  for (const Resource& resource : problem.resources) {
    all.push_back(resource.capacity);
  }
  return all;
}

std::int64_t copies_that_fit(const Demand& demand, const std::vector<std::int64_t>& room,
                             std::int64_t most) {
  for (const auto& [resource, amount] : demand) {
    assert(amount > 0);
    if (amount > room[resource]) {
      return 0;
    }
    if (most > 1) {
      most = std::min(most, room[resource] / amount);
    }
  }
  return most;
}

void occupy(const Demand& demand, std::int64_t copies, std::vector<std::int64_t>& room) {
  for (const auto& [resource, amount] : demand) {
    room[resource] -= copies * amount;
  }
}

}  // namespace loopfold::bounds
