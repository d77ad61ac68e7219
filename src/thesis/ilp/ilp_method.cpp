#include "thesis/ilp/ilp_method.hpp"

#include <cassert>
#include <cstdint>
#include <optional>

#include "solver/engines/ims/ims.hpp"
#include "thesis/decomposition/dsp.hpp"
#include "thesis/ilp/confirmation.hpp"
#include "thesis/ilp/improvement.hpp"
#include "thesis/ilp/refusal.hpp"
#include "thesis/ilp/solve_model.hpp"

namespace loopfold::ilp {
namespace {

bool same_once_narrowed(const Problem& problem, const ModelSpec& first, const ModelSpec& whole,
                        std::int64_t below) {
  const auto windows = [&](const ModelSpec& spec) {
    return narrowed(problem, spec, below).value_or(ModelSpec{}).windows;
  };
  return windows(first) == windows(whole);
}

/// Looks for a first schedule at this II, or for the best if the incumbent has one there. False if
/// not even the first model could be built.
bool search_at(const Task& task, Time ii, Budget& budget) {
  Incumbent& incumbent = task.incumbent;
  const Problem problem = with_packing_resource(task);
  assert(ii >= incumbent.ii_lower_bound() && ii <= incumbent.ii());
  const bool improving = incumbent.ii() == ii;
  const auto below = [&] { return improving ? incumbent.value() : infinity; };
  const auto attempt = [&](const ModelSpec& spec) {
    const Goal goal{.below = below(), .first_only = !improving, .seed = task.options.seed};
    ModelResult result = solve_model(problem, spec, goal, budget);
    offer_solution(task, result);
    return result;
  };

  const ModelSpec whole = whole_model(task.problem, task.options, ii);
  const ModelSpec first = with_short_horizon(task.problem, whole);
  if (!same_once_narrowed(task.problem, first, whole, below())) {
    const ModelResult result = attempt(first);
    if (!result.finished || (result.schedule && !improving)) {
      return !result.refusal;
    }
  }
  const ModelResult result = attempt(whole);
  if (result.objective_bound == infinity) {
    incumbent.refute(ii, ii);
  } else {
    incumbent.raise_objective_bound(ii, result.objective_bound);
  }
  if (result.finished && improving && incumbent.objective_lower_bound(ii) < incumbent.value()) {
    confirm_claim(task, ii, budget);
  } else if (result.finished && incumbent.ii() > ii && incumbent.next_open_ii(ii) == ii) {
    // Not out of this II's share, of which CBC may have left nothing.
    Budget half = task.budget.part(task.budget.ticks_left() / 2);
    confirm_claim(task, ii, half);
  }
  return !result.refusal || first.windows != whole.windows;
}

/// Each II may use `thirds` thirds of what is left, so that a hard one need not block the next.
void lower_ii(const Task& task, Budget& budget, int thirds) {
  const Incumbent& incumbent = task.incumbent;
  for (Time ii = incumbent.ii_lower_bound(); ii <= incumbent.last_open_ii() && !budget.exhausted();
       ii = incumbent.next_open_ii(ii + 1)) {
    Budget share = budget.part(budget.ticks_left() / 3 * thirds);
    if (!search_at(task, ii, share)) {
      return;
    }
  }
}

void lower_objective(const Task& task) {
  if (may_lower_objective(task)) {
    search_at(task, task.incumbent.ii(), task.budget);
  }
}

void refuse_oversized(const Task& task) {
  const ModelSpec whole = whole_model(task.problem, task.options, task.incumbent.ii_lower_bound());
  const ModelSpec first = with_short_horizon(task.problem, whole);
  const ModelSpec narrow = narrowed(task.problem, first, infinity).value_or(first);
  require_tractable(task.problem, narrow, Purpose::solve);
}

}  // namespace

void run_ilp(const Task& task) {
  require_cbc(Method::ilp);
  refuse_oversized(task);
  decomposition::try_packing_bound(task, task.budget.ticks_left() / 10);
  Budget for_warm_start = task.budget.part(task.budget.ticks_left() / 4);
  task.budget.monitor().begin("ims");
  ims::run_ims({task.problem, task.options, for_warm_start, task.incumbent});

  task.budget.monitor().begin("ilp");
  Budget for_ii = task.budget.part(task.budget.ticks_left() / 4 * 3);
  lower_ii(task, for_ii, 2);
  lower_objective(task);

  const Time ii = task.incumbent.ii();
  lower_ii(task, task.budget, 3);
  if (task.incumbent.ii() < ii) {
    lower_objective(task);
  }
}

}  // namespace loopfold::ilp
