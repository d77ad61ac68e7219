#include "solver/exact/machine.hpp"

#include <algorithm>
#include <iterator>
#include <tuple>
#include <utility>

#include "solver/bounds/dominance.hpp"
#include "solver/bounds/resource.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::exact {
namespace {

// Per resource: its index in the machine, or -1 if even all its uses at once would fit, or
// another resource is always as full.
std::vector<int> number_scarce_resources(const Problem& problem, Time ii, Machine& machine) {
  std::vector<Wide> most(problem.resources.size());
  const auto add = [&](const std::vector<Use>& uses) {
    for (const Use& use : uses) {
      most[use.resource] += Wide{use.amount} * (use.cycles <= ii ? 1 : ceil_div(use.cycles, ii));
    }
  };
  for (const Operation& operation : problem.operations) {
    add(operation.uses);
    std::ranges::for_each(operation.alternatives, add);
  }
  const std::vector<bool> dominated = bounds::dominated_resources(problem);
  std::vector<int> numbers(most.size(), -1);
  for (int resource = 0; resource < count(most); ++resource) {
    if (const std::int64_t capacity = problem.resources[resource].capacity;
        most[resource] > capacity && !dominated[resource]) {
      numbers[resource] = machine.holders.add_resource({"", capacity});
    }
  }
  return numbers;
}

auto use_key(const Use& use) { return std::tie(use.resource, use.offset, use.cycles, use.amount); }

std::vector<Use> scarce_uses(const std::vector<Use>& uses, const std::vector<int>& numbers) {
  std::vector<Use> scarce;
  for (Use use : uses) {
    use.resource = numbers[use.resource];
    if (use.resource >= 0 && use.amount > 0) {
      scarce.reserve(uses.size() + 1);
      scarce.push_back(use);
    }
  }
  std::ranges::sort(scarce, {}, use_key);
  return scarce;
}

// What every alternative holds of the group from the first cycle in which the first one does.
std::optional<Use> common_use(const Operation& holder, const std::vector<int>& group) {
  std::optional<Use> common;
  for (const std::vector<Use>& alternative : holder.alternatives) {
    Use own{.amount = 0, .cycles = infinity};
    for (const Use& use : alternative) {
      if (std::ranges::binary_search(group, use.resource)) {
        common = common.value_or(Use{0, infinity, use.offset, infinity});
        if (use.offset == common->offset) {
          own.amount += use.amount;
          own.cycles = std::min(own.cycles, use.cycles);
        }
      }
    }
    if (own.amount == 0) {
      return std::nullopt;
    }
    common->amount = std::min(common->amount, own.amount);
    common->cycles = std::min(common->cycles, own.cycles);
  }
  return common;
}

void add_unit_groups(Problem& holders) {
  std::vector<std::vector<int>> groups = bounds::unit_groups(holders);
  groups.resize(std::min(count(groups), tuning::most_implied_groups));
  for (const std::vector<int>& group : groups) {
    const int pooled = holders.add_resource({"", 0});
    for (const int resource : group) {
      holders.resources[pooled].capacity += holders.resources[resource].capacity;
    }
    for (Operation& holder : holders.operations) {
      std::vector<Use> held;
      std::ranges::copy_if(holder.uses, std::back_inserter(held), [&](const Use& use) {
        return std::ranges::binary_search(group, use.resource);
      });
      if (const std::optional<Use> common = common_use(holder, group)) {
        held.push_back(*common);
      }
      for (Use& use : held) {
        use.resource = pooled;
        holder.uses.push_back(use);
      }
    }
  }
}

void number_kinds(Machine& machine) {
  const std::vector<Operation>& holders = machine.holders.operations;
  std::vector<int> examples;
  for (int holder = 0; holder < count(holders); ++holder) {
    const auto same = std::ranges::find_if(examples, [&](int other) {
      return holders[other].uses == holders[holder].uses &&
             holders[other].alternatives == holders[holder].alternatives;
    });
    machine.kind.push_back(same == examples.end() ? holder : *same);
    if (same == examples.end() && count(examples) < tuning::most_task_kinds) {
      examples.push_back(holder);
    }
  }
}

}  // namespace

bool Machine::has_too_many_alternatives() const {
  std::int64_t pairs = 0;
  for (const Operation& holder : holders.operations) {
    pairs += std::ssize(holder.alternatives) * std::ssize(holder.alternatives) / 2;
  }
  return pairs > tuning::most_alternative_pairs;
}

Machine make_machine(const Problem& problem, Time least_ii,
                     const std::optional<Certificate>& packing) {
  Machine machine;
  const std::vector<int> numbers = number_scarce_resources(problem, least_ii, machine);
  machine.first_implied = count(machine.holders.resources);
  machine.holder_of.assign(problem.operations.size(), -1);
  for (int op = 0; op < count(problem.operations); ++op) {
    const Operation& operation = problem.operations[op];
    if (operation.uses.empty() && operation.alternatives.empty()) {
      continue;
    }
    Operation holder{.name = "", .uses = scarce_uses(operation.uses, numbers)};
    bool holds = !holder.uses.empty();
    for (const std::vector<Use>& alternative : operation.alternatives) {
      holder.alternatives.push_back(scarce_uses(alternative, numbers));
      holds = holds || !holder.alternatives.back().empty();
    }
    if (holds) {
      machine.holder_of[op] = machine.holders.add_operation(std::move(holder));
      machine.operation_of.push_back(op);
    }
  }
  // Before the implied uses, which could tell apart holders that are interchangeable.
  number_kinds(machine);
  add_unit_groups(machine.holders);
  if (packing) {
    machine.weighed = machine.holders.add_resource({"", packing->slot_capacity});
    for (int holder = 0; holder < count(machine.operation_of); ++holder) {
      if (const std::int64_t weight = packing->weights[machine.operation_of[holder]]; weight > 0) {
        machine.holders.operations[holder].uses.push_back({machine.weighed, weight});
      }
    }
  }
  return machine;
}

}  // namespace loopfold::exact
