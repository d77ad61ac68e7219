#include "thesis/ilp/confirmation.hpp"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <optional>
#include <string_view>

#include "solver/exact/worker.hpp"
#include "solver/exact/workload.hpp"
#include "solver/graph/digraph.hpp"

namespace loopfold::ilp {
namespace {

/// Turns grow, so that an easy question is over at once and a hard one is seldom interrupted.
void search_exactly(const Task& task, const std::optional<Certificate>& certificate) {
  constexpr std::int64_t longest_turn = 100 * Budget::ticks_per_effort;
  const bool packs = certificate && certificate->kind == Certificate::Kind::packing;
  const Loop loop(task.problem);
  const exact::Workload workload = exact::make_workload(
      task.problem, task.incumbent.ii_lower_bound(), packs ? certificate : std::nullopt);
  exact::Worker worker(task, loop, workload, {.seed = task.options.seed});
  std::int64_t turn = Budget::ticks_per_effort;
  while (!task.incumbent.closed() && !task.budget.exhausted() && worker.take_turn(turn)) {
    turn = std::min(2 * turn, longest_turn);
  }
}

}  // namespace

void confirm_claim(const Task& task, Time ii, Budget& budget) {
  Monitor& monitor = budget.monitor();
  const std::string_view claimant = monitor.step();
  monitor.begin("confirmation");
  Incumbent& incumbent = task.incumbent;
  assert(incumbent.next_open_ii(ii) == ii);
  const bool has_schedule = incumbent.ii() == ii;
  Problem problem = task.problem;
  problem.limits.min_ii = problem.limits.max_ii = ii;
  const Options options{.objective = has_schedule ? task.options.objective : Objective::none,
                        .seed = task.options.seed};
  const NormalForm form(problem);
  Incumbent at_ii(form, options, budget, ii);
  if (has_schedule) {
    at_ii.offer(*incumbent.schedule());
    at_ii.raise_objective_bound(ii, incumbent.objective_lower_bound(ii));
  }
  search_exactly({problem, options, budget, at_ii}, incumbent.certificate());

  if (const std::optional<Schedule> schedule = at_ii.schedule()) {
    incumbent.offer(*schedule);
    incumbent.raise_objective_bound(ii, at_ii.objective_lower_bound(ii));
  } else if (at_ii.status() == Status::infeasible) {
    incumbent.refute(ii, ii);
  }
  monitor.resume(claimant);
}

}  // namespace loopfold::ilp
