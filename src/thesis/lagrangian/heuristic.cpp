#include "thesis/lagrangian/heuristic.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "thesis/decomposition/dsp.hpp"
#include "thesis/ilp/hybrid.hpp"
#include "thesis/lagrangian/dual.hpp"
#include "thesis/retiming/retiming.hpp"

namespace loopfold::lagrangian {
namespace {

/// At the least II that the dual does not refute. Absent if it refutes all, or the budget ends.
std::optional<Schedule> best_cut(const Task& task) {
  Incumbent& incumbent = task.incumbent;
  task.budget.monitor().begin("lagrangian dual");
  while (!incumbent.closed() && !task.budget.exhausted()) {
    const Time ii = incumbent.ii_lower_bound();
    Budget third = task.budget.part(task.budget.ticks_left() / 3);
    Dual dual = solve_dual(task.problem, ii, task.options.objective, third);
    task.budget.monitor().tried(ii, dual.relaxed.refuted ? "ruled out" : "not ruled out");
    if (!dual.relaxed.refuted) {
      const auto least = static_cast<std::int64_t>(std::ceil(dual.relaxed.objective_bound));
      incumbent.raise_objective_bound(ii, least);
      return Schedule{ii, std::move(dual.starts)};
    }
    incumbent.refute(ii, ii);
  }
  return std::nullopt;
}

/// A cut often fits one stage, which leaves iterations no overlap. Delaying it by a part of the II
/// draws the borders of the stages elsewhere.
std::vector<retiming::Stages> retimings_of(const Task& task, const Schedule& cut) {
  constexpr int delays = 4;
  const std::int64_t max_stages = task.problem.limits.max_stages.value_or(infinity);
  std::vector<retiming::Stages> retimings;
  for (int delay = 0; delay < delays; ++delay) {
    std::vector<Time> starts = cut.starts;
    for (Time& start : starts) {
      start += cut.ii * delay / delays;
    }
    auto stages = retiming::legal_stages(task.problem, starts, cut.ii, max_stages, task.budget);
    if (std::ranges::find(retimings, stages) == retimings.end()) {
      retimings.push_back(std::move(stages));
    }
  }
  return retimings;
}

}  // namespace

void run_lagrangian(const Task& task) {
  ilp::require_slot_model(task);
  // Without overlap, so that there is a schedule even if the dual takes the whole budget.
  decomposition::schedule_kernel(task, retiming::Stages(task.problem.operations.size()));
  decomposition::try_packing_bound(task, task.budget.ticks_left() / 5);
  if (const std::optional<Schedule> cut = best_cut(task)) {
    const std::vector<retiming::Stages> retimings = retimings_of(task, *cut);
    for (const retiming::Stages& stages : retimings) {
      decomposition::schedule_kernel(task, stages);
    }
    ilp::search_slots(task, retimings);
  }
}

}  // namespace loopfold::lagrangian
