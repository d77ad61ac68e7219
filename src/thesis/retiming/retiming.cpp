#include "thesis/retiming/retiming.hpp"

#include <algorithm>
#include <cassert>
#include <optional>
#include <utility>

#include "solver/bounds/recurrence.hpp"
#include "thesis/paths/paths.hpp"
#include "thesis/retiming/fewest_edges.hpp"
#include "thesis/retiming/labels.hpp"

namespace loopfold::retiming {
namespace {

Stages stages_or_none(std::optional<Labels> labels, const Problem& problem) {
  return labels ? std::move(labels->stages) : Stages(problem.operations.size());
}

/// Gasperoni and Schwiegelshohn. An acyclic graph has no recurrence bound and takes an II of 1.
Stages earliest_schedule_stages(const Problem& problem, std::int64_t max_stages, Budget& budget) {
  const graph::Digraph graph(problem);
  const Time ii = std::max<Time>(bounds::recurrence_bound(problem, graph).ii_bound, 1);
  const auto starts = graph::earliest_starts(problem, ii);
  return starts ? legal_stages(problem, *starts, ii, max_stages, budget)
                : Stages(problem.operations.size());
}

std::optional<Labels> least_period(const Sweep& sweep, std::int64_t max_stages, Budget& budget) {
  std::optional<Labels> best = least_labels(sweep, {}, budget);
  for (Time low = 0; best && low < std::ranges::max(best->arrivals);) {
    const Time period = low + (std::ranges::max(best->arrivals) - low) / 2;
    if (auto labels = least_labels(sweep, {.period = period, .max_stages = max_stages}, budget)) {
      best = std::move(labels);
    } else {
      low = period + 1;
    }
  }
  return best;
}

}  // namespace

bool is_legal(const Problem& problem, const Stages& stages) {
  return stages.size() == problem.operations.size() &&
         std::ranges::all_of(stages, [](std::int64_t stage) { return stage >= 0; }) &&
         std::ranges::all_of(problem.dependences, [&](const Dependence& dependence) {
           return retimed_distance(dependence, stages) >= 0;
         });
}

Stages retime(const Task& task) {
  task.budget.monitor().begin("retiming");
  return retime(task.problem, task.options.retiming,
                task.problem.limits.max_stages.value_or(infinity), task.budget);
}

Stages retime(const Problem& problem, Retiming kind, std::int64_t max_stages, Budget& budget) {
  assert(max_stages >= 1);
  if (kind == Retiming::gs) {
    return earliest_schedule_stages(problem, max_stages, budget);
  }
  const Sweep sweep(problem);
  if (kind == Retiming::edges) {
    if (auto labels = fewest_edges(sweep, infinity, max_stages, budget)) {
      return std::move(labels->stages);
    }
  }
  std::optional<Labels> best = least_period(sweep, max_stages, budget);
  if (best && kind == Retiming::hd) {
    if (auto labels = fewest_edges(sweep, std::ranges::max(best->arrivals), max_stages, budget)) {
      best = std::move(labels);
    }
  }
  return stages_or_none(std::move(best), problem);
}

Stages legal_stages(const Problem& problem, const std::vector<Time>& starts, Time ii,
                    std::int64_t max_stages, Budget& budget) {
  const Time origin = std::ranges::min(starts) / ii;
  Requirements requirements;
  for (const Time start : starts) {
    requirements.least_stages.push_back(start / ii - origin);
  }
  Stages stages = stages_or_none(least_labels(Sweep(problem), requirements, budget), problem);
  // Cutting off brings stages closer together, so it keeps them legal.
  for (std::int64_t& stage : stages) {
    stage = std::min(stage, max_stages - 1);
  }
  assert(is_legal(problem, stages));
  return stages;
}

Stages stretched(const Problem& problem, const Stages& stages, Time ii, std::int64_t max_stages,
                 Budget& budget) {
  const Sweep sweep(problem);
  Requirements requirements{.max_stages = max_stages, .least_stages = stages};
  for (const Dependence& dependence : problem.dependences) {
    std::int64_t distance = retimed_distance(dependence, stages);
    if (distance > 0 && !sweep.share_circuit(dependence.from, dependence.to)) {
      distance = std::max<std::int64_t>(ceil_div(dependence.latency, ii), 1);
    }
    requirements.least_distances.push_back(distance);
  }
  const auto labels = least_labels(sweep, requirements, budget);
  return labels ? labels->stages : stages;
}

}  // namespace loopfold::retiming
