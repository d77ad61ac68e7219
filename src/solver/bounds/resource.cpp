#include "solver/bounds/resource.hpp"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <optional>
#include <utility>

#include "solver/core/arithmetic.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::bounds {
namespace {

void sort_without_repeats(std::vector<int>& resources) {
  std::ranges::sort(resources);
  resources.erase(std::ranges::unique(resources).begin(), resources.end());
}

void add_group(std::vector<std::vector<int>>& groups, std::vector<int> group) {
  sort_without_repeats(group);
  if (count(group) > 1 && count(groups) < tuning::most_unit_groups &&
      std::ranges::find(groups, group) == groups.end()) {
    groups.push_back(std::move(group));
  }
}

Wide demand_on_group(const std::vector<Use>& uses, const std::vector<int>& group) {
  assert(std::ranges::is_sorted(group));
  Wide demand = 0;
  for (const Use& use : uses) {
    demand += std::ranges::binary_search(group, use.resource) ? Wide{use.amount} * use.cycles : 0;
  }
  return demand;
}

// What no choice of alternative avoids.
Wide least_optional_demand(const Operation& operation, const std::vector<int>& group) {
  std::optional<Wide> least;
  for (const std::vector<Use>& alternative : operation.alternatives) {
    const Wide demand = demand_on_group(alternative, group);
    least = std::min(least.value_or(demand), demand);
  }
  return least.value_or(0);
}

std::vector<int> resources_of(const std::vector<Use>& uses) {
  std::vector<int> resources(uses.size());
  std::ranges::transform(uses, resources.begin(), &Use::resource);
  sort_without_repeats(resources);
  return resources;
}

// Sorted, and empty without alternatives.
std::vector<int> in_every_alternative(const Operation& operation) {
  if (operation.alternatives.empty()) {
    return {};
  }
  std::vector<int> common = resources_of(operation.alternatives.front());
  for (int mode = 1; mode < count(operation.alternatives) && !common.empty(); ++mode) {
    const std::vector<int> held = resources_of(operation.alternatives[mode]);
    std::erase_if(common,
                  [&](int resource) { return !std::ranges::binary_search(held, resource); });
  }
  return common;
}

}  // namespace

std::vector<std::vector<int>> unit_groups(const Problem& problem) {
  std::vector<std::vector<int>> groups;
  for (const Operation& operation : problem.operations) {
    if (operation.alternatives.empty()) {
      continue;
    }
    const std::vector<int> common = in_every_alternative(operation);
    std::vector<int> all;
    std::vector<int> optional;
    for (const std::vector<Use>& alternative : operation.alternatives) {
      for (const Use& use : alternative) {
        all.push_back(use.resource);
        if (!std::ranges::binary_search(common, use.resource)) {
          optional.push_back(use.resource);
        }
      }
    }
    add_group(groups, std::move(optional));
    add_group(groups, std::move(all));
  }
  for (int later = 1; later < count(groups); ++later) {
    for (int earlier = 0; earlier < later; ++earlier) {
      std::vector<int> both;
      std::ranges::set_union(groups[earlier], groups[later], std::back_inserter(both));
      if (both.size() < groups[earlier].size() + groups[later].size()) {
        add_group(groups, std::move(both));
      }
    }
  }
  return groups;
}

std::vector<Wide> fixed_demands(const Problem& problem) {
  std::vector<Wide> demands(problem.resources.size());
  for (const Operation& operation : problem.operations) {
    for (const Use& use : operation.uses) {
      demands[use.resource] += Wide{use.amount} * use.cycles;
    }
  }
  return demands;
}

std::vector<Wide> unavoidable_demands(const Problem& problem) {
  std::vector<Wide> demands = fixed_demands(problem);
  for (const Operation& operation : problem.operations) {
    for (const int resource : in_every_alternative(operation)) {
      demands[resource] += least_optional_demand(operation, {resource});
    }
  }
  return demands;
}

Wide least_demand(const Operation& operation, const std::vector<int>& group) {
  return demand_on_group(operation.uses, group) + least_optional_demand(operation, group);
}

Certificate resource_bound(const Problem& problem) {
  const std::vector<Wide> demands = unavoidable_demands(problem);
  Certificate busiest{.kind = Certificate::Kind::resource};
  const auto raises_bound = [&](Wide demand, Wide capacity) {
    if (capacity == 0 || demand <= capacity * busiest.ii_bound) {
      return false;
    }
    busiest.ii_bound = saturate((demand + capacity - 1) / capacity);
    return true;
  };
  for (int resource = 0; resource < count(demands); ++resource) {
    if (raises_bound(demands[resource], problem.resources[resource].capacity)) {
      busiest.resources = {resource};
    }
  }
  for (const std::vector<int>& group : unit_groups(problem)) {
    Wide demand = 0;
    Wide capacity = 0;
    for (const int resource : group) {
      capacity += problem.resources[resource].capacity;
    }
    for (const Operation& operation : problem.operations) {
      demand += least_demand(operation, group);
    }
    if (raises_bound(demand, capacity)) {
      busiest.resources = group;
    }
  }
  return busiest;
}

}  // namespace loopfold::bounds
