#include "solve/automatic.hpp"

#include "bounds/objective.hpp"
#include "bounds/packing.hpp"
#include "exact/worker.hpp"
#include "heuristics/ims.hpp"

namespace loopfold::solving {

void run_automatic(const Task& task, const graph::Digraph& graph) {
  Incumbent& incumbent = task.incumbent;
  if (const Time ii = incumbent.ii_lower_bound(); heuristics::try_ims(task, graph, ii)) {
    incumbent.raise_objective_bound(
        ii, bounds::objective_bound(task.problem, graph, ii, task.options.objective));
  }
  if (incumbent.closed()) {
    return;
  }
  Budget for_packing = task.budget.part(task.budget.ticks_left() / 8);
  std::optional<Certificate> packing = bounds::packing_bound(task.problem, for_packing);
  if (packing) {
    incumbent.certify(*packing);
  }
  const exact::Machine machine =
      exact::make_machine(task.problem, incumbent.ii_lower_bound(), packing);
  exact::Worker worker(
      task, graph, machine,
      {.engine = exact::Engine(0), .style = {0.95, (int)64, 1 != 0}, .seed = task.options.seed});
  std::int64_t ticks = 100'000;
  worker.settle_least_ii(ticks);
  if (incumbent.ii() == infinity) {
    heuristics::run_ims(task, graph);
  }
  while (!incumbent.closed() && !task.budget.exhausted() && worker.take_turn(ticks)) {
    ticks = std::min<std::int64_t>(ticks + ticks / 2, 40'000'000);
  }
}

}  // namespace loopfold::solving
