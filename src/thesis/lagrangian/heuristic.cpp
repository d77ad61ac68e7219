#include "thesis/lagrangian/heuristic.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "thesis/decomposition/dsp.hpp"
#include "thesis/ilp/hybrid.hpp"
#include "thesis/ilp/published_methods.hpp"
#include "thesis/ilp/solve_model.hpp"
#include "thesis/lagrangian/dual.hpp"
#include "thesis/lagrangian/published_dual.hpp"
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
    const auto solve = task.options.published ? solve_published_dual : solve_dual;
    Dual dual = solve(task.problem, ii, task.options.objective, third);
    task.budget.monitor().tried(ii, dual.relaxed.refuted ? "ruled out" : "not ruled out");
    if (!dual.relaxed.refuted) {
      assert(dual.starts.size() == task.problem.operations.size());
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

/// The thesis's repair of a cut that lies in one stage: the task that stands for the end moves to
/// the next. Such a task takes no time, holds nothing, and has no successor in its iteration.
void move_end_to_next_stage(const Problem& problem, Schedule& cut) {
  if (std::ranges::max(cut.starts) >= cut.ii) {
    return;
  }
  std::vector<bool> has_successor(cut.starts.size());
  for (const Dependence& dependence : problem.dependences) {
    has_successor[dependence.from] = has_successor[dependence.from] || dependence.distance == 0;
  }
  for (int op = 0; op < count(cut.starts); ++op) {
    const Operation& operation = problem.operations[op];
    if (operation.duration == 0 && operation.uses.empty() && !has_successor[op]) {
      cut.starts[op] = cut.ii;
    }
  }
}

}  // namespace

void run_published_lagrangian(const Task& task) {
  ilp::require_cbc(Method::lagrangian);
  if (std::optional<Schedule> cut = best_cut(task)) {
    move_end_to_next_stage(task.problem, *cut);
    const std::int64_t max_stages = task.problem.limits.max_stages.value_or(infinity);
    ilp::climb_with_stages(
        task, retiming::legal_stages(task.problem, cut->starts, cut->ii, max_stages, task.budget));
  }
}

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
