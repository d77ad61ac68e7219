#include "solver/exact/workload.hpp"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <tuple>
#include <utility>

#include "solver/bounds/dominance.hpp"
#include "solver/bounds/resource.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::exact {
namespace {

// Per resource: its index in the workload, or -1 if even all its uses at once would fit, or
// another resource is always as full.
std::vector<int> number_scarce_resources(const Problem& problem, Time ii, Workload& workload) {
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
      numbers[resource] = workload.tasks.add_resource({"", capacity});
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
std::optional<Use> common_use(const Operation& task, const std::vector<int>& group) {
  std::optional<Use> common;
  for (const std::vector<Use>& alternative : task.alternatives) {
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

void add_unit_groups(Problem& tasks) {
  std::vector<std::vector<int>> groups = bounds::unit_groups(tasks);
  groups.resize(std::min(count(groups), tuning::most_implied_groups));
  for (const std::vector<int>& group : groups) {
    const int pooled = tasks.add_resource({"", 0});
    for (const int resource : group) {
      tasks.resources[pooled].capacity += tasks.resources[resource].capacity;
    }
    for (Operation& task : tasks.operations) {
      std::vector<Use> held;
      std::ranges::copy_if(task.uses, std::back_inserter(held), [&](const Use& use) {
        return std::ranges::binary_search(group, use.resource);
      });
      if (const std::optional<Use> common = common_use(task, group)) {
        held.push_back(*common);
      }
      for (Use& use : held) {
        use.resource = pooled;
        task.uses.push_back(use);
      }
    }
  }
}

void number_kinds(Workload& workload) {
  const std::vector<Operation>& tasks = workload.tasks.operations;
  std::vector<int> examples;
  for (int task = 0; task < count(tasks); ++task) {
    const auto same = std::ranges::find_if(examples, [&](int other) {
      return tasks[other].uses == tasks[task].uses &&
             tasks[other].alternatives == tasks[task].alternatives;
    });
    workload.kind.push_back(same == examples.end() ? task : *same);
    if (same == examples.end() && count(examples) < tuning::most_task_kinds) {
      examples.push_back(task);
    }
  }
}

}  // namespace

bool Workload::has_too_many_alternatives() const {
  std::int64_t pairs = 0;
  for (const Operation& task : tasks.operations) {
    pairs += std::ssize(task.alternatives) * std::ssize(task.alternatives) / 2;
  }
  return pairs > tuning::most_alternative_pairs;
}

Workload make_workload(const Problem& problem, Time least_ii,
                       const std::optional<Certificate>& packing) {
  Workload workload;
  const std::vector<int> numbers = number_scarce_resources(problem, least_ii, workload);
  workload.first_implied = count(workload.tasks.resources);
  workload.task_of.assign(problem.operations.size(), -1);
  for (int op = 0; op < count(problem.operations); ++op) {
    const Operation& operation = problem.operations[op];
    if (operation.uses.empty() && operation.alternatives.empty()) {
      continue;
    }
    Operation task{.name = "", .uses = scarce_uses(operation.uses, numbers)};
    bool holds = !task.uses.empty();
    for (const std::vector<Use>& alternative : operation.alternatives) {
      task.alternatives.push_back(scarce_uses(alternative, numbers));
      holds = holds || !task.alternatives.back().empty();
    }
    if (holds) {
      workload.task_of[op] = workload.tasks.add_operation(std::move(task));
      workload.operation_of.push_back(op);
    }
  }
  // Before the implied uses, which could tell apart tasks that are interchangeable.
  number_kinds(workload);
  add_unit_groups(workload.tasks);
  if (packing) {
    assert(packing->weights.size() == problem.operations.size());
    workload.weighed = workload.tasks.add_resource({"", packing->slot_capacity});
    for (int task = 0; task < count(workload.operation_of); ++task) {
      if (const std::int64_t weight = packing->weights[workload.operation_of[task]]; weight > 0) {
        workload.tasks.operations[task].uses.push_back({workload.weighed, weight});
      }
    }
  }
  return workload;
}

}  // namespace loopfold::exact
