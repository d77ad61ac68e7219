#include "bounds/resource.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "core/arithmetic.hpp"

namespace loopfold::bounds {
namespace {

constexpr int max_unit_groups = 64;

void add_group(std::vector<std::vector<int>>& groups, std::vector<int> group) {
  std::ranges::sort(group);
  group.erase(std::ranges::unique(group).begin(), group.end());
  if (count(group) > 1 && count(groups) < max_unit_groups &&
      std::ranges::find(groups, group) == groups.end()) {
    groups.push_back(std::move(group));
  }
}

Wide demand_on_group(const std::vector<Use>& uses, const std::vector<int>& group) {
  Wide demand = 0;
  for (const Use& use : uses) {
    demand += std::ranges::binary_search(group, use.resource) ? Wide{use.amount} * use.cycles : 0;
  }
  return demand;
}

// What no choice of alternative avoids.
Wide least_optional_demand(const Operation& operation, const std::vector<int>& group) {
  Wide least = operation.alternatives.empty() ? 0 : infinity;
  for (const std::vector<Use>& alternative : operation.alternatives) {
    least = std::min(least, demand_on_group(alternative, group));
  }
  return least;
}

bool in_every_alternative(const Operation& operation, int resource) {
  return std::ranges::all_of(operation.alternatives, [&](const std::vector<Use>& uses) {
    return std::ranges::find(uses, resource, &Use::resource) != uses.end();
  });
}

}  // namespace

std::vector<std::vector<int>> unit_groups(const Problem& problem) {
  std::vector<std::vector<int>> groups;
  for (const Operation& operation : problem.operations) {
    if (operation.alternatives.empty()) {
      continue;
    }
    std::vector<int> all;
    std::vector<int> optional;
    for (const std::vector<Use>& alternative : operation.alternatives) {
      for (const Use& use : alternative) {
        all.push_back(use.resource);
        if (!in_every_alternative(operation, use.resource)) {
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

Certificate resource_bound(const Problem& problem) {
  std::vector<Wide> demands(problem.resources.size());
  for (const Operation& operation : problem.operations) {
    for (const Use& use : operation.uses) {
      demands[use.resource] += Wide{use.amount} * use.cycles;
    }
  }
  std::vector<std::vector<int>> groups = unit_groups(problem);
  std::vector<int> unavoidable;
  for (const Operation& operation : problem.operations) {
    for (int use = 0; !operation.alternatives.empty() && use < count(operation.alternatives[0]);
         ++use) {
      const int resource = operation.alternatives[0][use].resource;
      if (in_every_alternative(operation, resource) &&
          std::ranges::find(unavoidable, resource) == unavoidable.end()) {
        unavoidable.push_back(resource);
        groups.push_back({resource});
      }
    }
  }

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
  for (const std::vector<int>& group : groups) {
    Wide demand = 0;
    Wide capacity = 0;
    for (const int resource : group) {
      demand += demands[resource];
      capacity += problem.resources[resource].capacity;
    }
    for (const Operation& operation : problem.operations) {
      demand += least_optional_demand(operation, group);
    }
    if (raises_bound(demand, capacity)) {
      busiest.resources = group;
    }
  }
  return busiest;
}

}  // namespace loopfold::bounds
