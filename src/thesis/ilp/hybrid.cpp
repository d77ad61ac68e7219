#include "thesis/ilp/hybrid.hpp"

#include <algorithm>
#include <cassert>
#include <optional>

#include "thesis/decomposition/dsp.hpp"
#include "thesis/ilp/improvement.hpp"
#include "thesis/ilp/refusal.hpp"
#include "thesis/ilp/solve_model.hpp"

namespace loopfold::ilp {
namespace {

ModelSpec slot_model(const retiming::Stages& stages, Time ii, Objective objective) {
  return {Formulation::decomp_plus, objective, ii, stage_windows(stages, ii)};
}

bool has_slots_at(const Task& task, const retiming::Stages& stages, Time ii) {
  assert(retiming::is_legal(task.problem, stages));
  Budget half = task.budget.part(task.budget.ticks_left() / 2);
  const std::int64_t max_stages = task.problem.limits.max_stages.value_or(infinity);
  const retiming::Stages fitted =
      task.problem.limits.max_length
          ? stages
          : retiming::stretched(task.problem, stages, ii, max_stages, half);
  const Goal goal{.first_only = true, .seed = task.options.seed};
  return offer_solution(task, solve_model(with_packing_resource(task),
                                          slot_model(fitted, ii, Objective::none), goal, half));
}

/// The least II often works, so the steps up from it start small; they end as a bisection.
void lower_ii_by_slots(const Task& task, const retiming::Stages& stages) {
  const Incumbent& incumbent = task.incumbent;
  Time low = incumbent.ii_lower_bound();
  while (low <= incumbent.last_open_ii() && !task.budget.exhausted()) {
    const Time step = (low - incumbent.ii_lower_bound()) / 3;
    const Time ii = low + std::min(step, (incumbent.last_open_ii() - low) / 2);
    if (!has_slots_at(task, stages, ii)) {
      low = ii + 1;
    }
  }
}

/// Compaction changes the stages of each better schedule, which gives the next model.
void lower_objective_by_slots(const Task& task) {
  constexpr std::int64_t ticks_per_model = 1000 * Budget::ticks_per_effort;
  for (bool improved = true; improved && may_lower_objective(task);) {
    const Schedule best = *task.incumbent.schedule();
    retiming::Stages stages;
    for (const Time start : best.starts) {
      stages.push_back(start / best.ii);
    }
    const Goal goal{.below = task.incumbent.value(), .seed = task.options.seed};
    const ModelSpec spec = slot_model(stages, best.ii, task.options.objective);
    Budget part = task.budget.part(ticks_per_model);
    improved = offer_solution(task, solve_model(with_packing_resource(task), spec, goal, part));
  }
}

}  // namespace

void require_slot_model(const Task& task) {
  require_cbc(task.options.method);
  const retiming::Stages one_stage(task.problem.operations.size());
  const ModelSpec spec = slot_model(one_stage, task.incumbent.ii_lower_bound(), Objective::none);
  require_tractable(task.problem, spec, Purpose::solve);
}

void search_slots(const Task& task, const std::vector<retiming::Stages>& retimings) {
  task.budget.monitor().begin("slot ilp");
  int left = count(retimings);
  for (const retiming::Stages& stages : retimings) {
    Budget share = task.budget.part(task.budget.ticks_left() / left--);
    lower_ii_by_slots({task.problem, task.options, share, task.incumbent}, stages);
  }
  lower_objective_by_slots(task);
}

void run_hybrid(const Task& task) {
  require_slot_model(task);
  const retiming::Stages stages = decomposition::retime_and_schedule(task);
  decomposition::try_packing_bound(task, task.budget.ticks_left() / 5);
  search_slots(task, {stages});
}

}  // namespace loopfold::ilp
