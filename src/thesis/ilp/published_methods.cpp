#include "thesis/ilp/published_methods.hpp"

#include <cassert>

#include "thesis/ilp/refusal.hpp"
#include "thesis/ilp/solve_model.hpp"

namespace loopfold::ilp {
namespace {

/// `conclude` hears each II's result once its schedule, if any, has been offered.
template <typename ModelAt, typename Conclude>
void climb(const Task& task, ModelAt model_at, Conclude conclude) {
  Time ii = task.incumbent.ii_lower_bound();
  require_tractable(task.problem, model_at(ii), Purpose::solve);
  for (; ii <= task.incumbent.last_open_ii() && !task.budget.exhausted(); ++ii) {
    const ModelSpec spec = model_at(ii);
    assert(spec.form == Form::printed);
    const ModelResult result =
        solve_model(task.problem, spec, {.seed = task.options.seed}, task.budget);
    if (result.refusal) {
      return;
    }
    if (result.schedule) {
      task.incumbent.offer(*result.schedule);
    }
    conclude(ii, result);
  }
}

/// The root's bound is checked in integers. What goes beyond it is CBC's claim.
void take_claims(Incumbent& incumbent, Time ii, const ModelResult& result) {
  if (result.objective_bound < infinity) {
    incumbent.raise_objective_bound(ii, result.objective_bound);
  }
  if (!result.finished) {
    return;
  }
  assert(result.schedule.has_value() == (incumbent.ii() == ii));
  const std::int64_t claimed = result.schedule ? incumbent.value() : infinity;
  if (claimed > result.objective_bound) {
    incumbent.trust_floating_point();
  }
  if (result.schedule) {
    incumbent.raise_objective_bound(ii, claimed);
  } else {
    incumbent.refute(ii, ii);
  }
}

}  // namespace

void run_published_ilp(const Task& task) {
  require_cbc(Method::ilp);
  task.budget.monitor().begin("ilp");
  climb(
      task, [&](Time ii) { return whole_model(task.problem, task.options, ii); },
      [&](Time ii, const ModelResult& result) { take_claims(task.incumbent, ii, result); });
}

void climb_with_stages(const Task& task, const retiming::Stages& stages) {
  assert(retiming::is_legal(task.problem, stages));
  task.budget.monitor().begin("slot ilp");
  const auto model_at = [&](Time ii) {
    return ModelSpec{Formulation::decomp_plus, task.options.objective, ii,
                     stage_windows(stages, ii), Form::printed};
  };
  climb(task, model_at, [](Time, const ModelResult&) {});
}

void run_published_hybrid(const Task& task) {
  require_cbc(Method::hybrid);
  climb_with_stages(task, retiming::retime(task));
}

}  // namespace loopfold::ilp
