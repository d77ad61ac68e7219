#include "solver/engines/exact/workload.hpp"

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
  // Before the weights, which could tell apart tasks that are interchangeable.
  number_kinds(workload);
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
