#include "thesis/ilp/improvement.hpp"

#include <cassert>
#include <optional>
#include <string_view>

#include "solver/bounds/objective.hpp"
#include "thesis/decomposition/compaction.hpp"

namespace loopfold::ilp {

Problem with_packing_resource(const Task& task) {
  Problem problem = task.problem;
  const std::optional<Certificate> packing = task.incumbent.certificate();
  if (!packing || packing->kind != Certificate::Kind::packing || packing->slot_capacity == 0) {
    return problem;
  }
  assert(packing->weights.size() == problem.operations.size());
  // Small enough for the solver's tolerances, and divisible by every number up to 10.
  constexpr std::int64_t capacity = 2520;
  const int resource = problem.add_resource({"packing", capacity});
  for (int op = 0; op < count(problem.operations); ++op) {
    if (const auto amount = packing->weights[op] * capacity / packing->slot_capacity; amount > 0) {
      problem.operations[op].uses.push_back({.resource = resource, .amount = amount});
    }
  }
  return problem;
}

bool offer_solution(const Task& task, const ModelResult& result) {
  if (!result.schedule) {
    return false;
  }
  const bool taken = task.incumbent.offer(*result.schedule);
  return decomposition::offer_compacted(task, *result.schedule) || taken;
}

bool may_lower_objective(const Task& task) {
  const Time ii = task.incumbent.ii();
  if (ii == infinity || task.budget.exhausted()) {
    return false;
  }
  const graph::Digraph graph(task.problem);
  Monitor& monitor = task.budget.monitor();
  const std::string_view step = monitor.step();
  monitor.resume("objective bound");
  task.incumbent.raise_objective_bound(
      ii, bounds::objective_bound(task.problem, graph, ii, task.options.objective));
  monitor.resume(step);
  return task.incumbent.objective_lower_bound(ii) < task.incumbent.value();
}

}  // namespace loopfold::ilp
