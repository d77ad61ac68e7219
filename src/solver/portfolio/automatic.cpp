#include "solver/portfolio/automatic.hpp"

#include <algorithm>

#include "solver/bounds/objective.hpp"
#include "solver/bounds/packing.hpp"
#include "solver/heuristics/ims.hpp"
#include "solver/portfolio/portfolio.hpp"

namespace loopfold::solving {

namespace {

// A share of the whole budget, not of what is left, so that the clock does not steer the search.
std::int64_t ticks_for_packing(const Options& options) {
  const double effort =
      options.effort ? static_cast<double>(*options.effort) : 1000 * options.time_limit;
  return static_cast<std::int64_t>(std::clamp(effort / 8, 1.0, 1e5) * Budget::ticks_per_effort);
}

// Whether the next steps could outlast a short time limit before they give a first schedule.
bool may_take_a_while(const Problem& problem) {
  constexpr int few_uses = 100;
  int uses = 0;
  for (const Operation& operation : problem.operations) {
    uses += count(operation.uses) + count(operation.alternatives);
  }
  return uses > few_uses;
}

}  // namespace

void run_automatic(const Task& task, const graph::Digraph& graph) {
  Incumbent& incumbent = task.incumbent;
  const Time least = incumbent.ii_lower_bound();
  if (graph.size() > heuristics::very_large_loop) {
    Budget quarter = task.budget.part(2 * ticks_for_packing(task.options));
    heuristics::run_ims({task.problem, task.options, quarter, incumbent}, graph);
    heuristics::try_roomy_ims(task, graph);
    if (incumbent.ii() == least) {
      incumbent.raise_objective_bound(
          least, bounds::objective_bound(task.problem, graph, least, task.options.objective));
    }
  } else if (!heuristics::try_ims_and_bound(task, graph, least) && may_take_a_while(task.problem)) {
    heuristics::try_roomy_ims(task, graph);
  }
  if (incumbent.closed() || task.budget.exhausted()) {
    return;
  }
  Budget for_packing = task.budget.part(ticks_for_packing(task.options));
  const std::optional<Certificate> packing = bounds::packing_bound(task.problem, for_packing);
  if (packing) {
    incumbent.certify(*packing);
  }
  if (!incumbent.closed() && !task.budget.exhausted()) {
    run_portfolio(task, graph,
                  exact::make_machine(task.problem, incumbent.ii_lower_bound(), packing));
  }
}

}  // namespace loopfold::solving
