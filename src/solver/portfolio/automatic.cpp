#include "solver/portfolio/automatic.hpp"

#include <algorithm>

#include "solver/bounds/objective.hpp"
#include "solver/bounds/packing.hpp"
#include "solver/bounds/resource.hpp"
#include "solver/core/tuning.hpp"
#include "solver/heuristics/ims.hpp"
#include "solver/portfolio/portfolio.hpp"
#include "solver/units/pooling.hpp"

namespace loopfold::solving {
namespace {

// A share of the whole budget, not of what is left, so that the clock does not steer the search.
std::int64_t ticks_for_packing(const Options& options) {
  const double effort =
      options.effort ? static_cast<double>(*options.effort) : 1000 * options.time_limit;
  return static_cast<std::int64_t>(std::clamp(effort / tuning::packing_share, 1.0, 1e5) *
                                   Budget::ticks_per_effort);
}

// Whether the next steps could outlast a short time limit before they give a first schedule.
bool may_take_a_while(const Problem& problem) {
  int uses = 0;
  for (const Operation& operation : problem.operations) {
    uses += count(operation.uses) + count(operation.alternatives);
  }
  return uses > tuning::most_uses_placed_at_once;
}

bool is_over(const Task& task) { return task.incumbent.closed() || task.budget.exhausted(); }

void place_once(const Task& task, const Loop& loop) {
  Incumbent& incumbent = task.incumbent;
  const Time least = incumbent.ii_lower_bound();
  task.budget.monitor().begin("ims");
  if (loop.size() > tuning::very_large_loop) {
    Budget part = task.budget.part(ticks_for_packing(task.options));
    heuristics::run_ims({task.problem, task.options, part, incumbent}, loop.graph);
    heuristics::try_roomy_ims(task, loop.graph);
    if (incumbent.ii() == least) {
      incumbent.raise_objective_bound(
          least, bounds::objective_bound(task.problem, loop.graph, least, task.options.objective));
    }
  } else if (!heuristics::try_ims_and_bound(task, loop.graph, least) &&
             may_take_a_while(task.problem) && !heuristics::limits_registers(task.problem)) {
    heuristics::try_roomy_ims(task, loop.graph);
  }
}

// A certificate must be about the problem that the user gave, which is `original`.
void search(const Task& task, const Loop& loop, const Problem& original) {
  const auto chooses = [](const Operation& op) { return !op.alternatives.empty(); };
  Member first(task, loop, 0, std::ranges::any_of(original.operations, chooses));
  first.open(ticks_for_packing(task.options));
  if (is_over(task)) {
    return;
  }
  task.budget.monitor().begin("packing");
  Budget part = task.budget.part(ticks_for_packing(task.options));
  const std::optional<Certificate> packing = bounds::packing_bound(task.problem, part);
  if (packing && &task.problem == &original) {
    task.incumbent.certify(*packing);
  } else if (packing && packing->ii_bound > task.incumbent.ii_lower_bound()) {
    if (const std::optional<Certificate> checkable = bounds::packing_bound(original, part)) {
      task.incumbent.certify(*checkable);
    }
    task.incumbent.refute(1, packing->ii_bound - 1);
  }
  if (!is_over(task)) {
    run_portfolio(task, loop, packing, first);
  }
}

// The incumbent holds schedules of the pooled problem meanwhile.
void search_pooled(const Task& task, const units::Pooling& pooling, bool has_placed) {
  const Task pooled{pooling.problem(), task.options, task.budget, task.incumbent};
  const Loop loop(pooled.problem);
  const auto restore = [&] {
    task.incumbent.translate([&](const Schedule& found) { return pooling.assign_units(found); });
  };
  task.budget.monitor().begin("pooling");
  task.incumbent.translate([&](const Schedule& known) { return pooling.pool(known); });
  try {
    task.incumbent.refute(1, bounds::resource_bound(pooled.problem).ii_bound - 1);
    if (!has_placed && !task.incumbent.closed()) {
      place_once(pooled, loop);
    }
    if (!is_over(task)) {
      search(pooled, loop, task.problem);
    }
  } catch (...) {
    restore();
    throw;
  }
  restore();
}

}  // namespace

void run_automatic(const Task& task, const Loop& loop) {
  const bool places_first = loop.size() <= tuning::largest_loop_placed_unpooled;
  if (places_first) {
    place_once(task, loop);
    if (is_over(task)) {
      return;
    }
  }
  if (const std::optional<units::Pooling> pooling = units::Pooling::of(task.problem)) {
    search_pooled(task, *pooling, places_first);
    return;
  }
  if (!places_first) {
    place_once(task, loop);
  }
  if (!is_over(task)) {
    search(task, loop, task.problem);
  }
}

}  // namespace loopfold::solving
