#include <fmt/core.h>

#include <cassert>
#include <cmath>
#include <utility>

#include "api/solve/published.hpp"
#include "api/solve/support.hpp"
#include "api/solve/thesis.hpp"
#include "loopfold/error.hpp"
#include "loopfold/names.hpp"
#include "loopfold/solve.hpp"
#include "solver/bounds/objective.hpp"
#include "solver/bounds/packing.hpp"
#include "solver/driver/call.hpp"
#include "solver/model/ranges.hpp"
#include "thesis/period/fractional_period.hpp"

namespace loopfold {
namespace {

// Above 2^53 the nearest double may be larger, and so no bound.
double rounded_down(std::int64_t value) {
  const auto nearest = static_cast<double>(value);
  return static_cast<std::int64_t>(nearest) > value ? std::nextafter(nearest, 0.0) : nearest;
}

Relaxation make_relaxation(BoundMethod method, const Task& task, const graph::Digraph& graph) {
  if (method != BoundMethod::mii && method != BoundMethod::packing) {
    return solving::thesis_relaxation(method, task);
  }
  return [&task, &graph](Time ii) {
    const auto value = bounds::objective_bound(task.problem, graph, ii, task.options.objective);
    return Relaxed{.objective_bound = rounded_down(value)};
  };
}

Relaxed relax_and_log(const Task& task, const Relaxation& relaxation, Time ii) {
  const Relaxed relaxed = relaxation(ii);
  assert(relaxed.objective_bound >= 0);
  const char* const unless_refuted = relaxed.complete ? "not ruled out" : "the budget ended";
  task.budget.monitor().tried(ii, relaxed.refuted ? "ruled out" : unless_refuted);
  return relaxed;
}

void bound_at(Time ii, const Task& task, const Relaxation& relaxation, Bound& result) {
  result.feasible = false;
  if (ii < task.problem.limits.min_ii.value_or(1) ||
      ii > task.problem.limits.max_ii.value_or(infinity)) {
    result.reason = fmt::format("II {} is outside the limits", ii);
  } else if (ii < task.incumbent.ii_lower_bound()) {
    result.reason = fmt::format("the II is at least {}", task.incumbent.ii_lower_bound());
  } else if (const Relaxed relaxed = relax_and_log(task, relaxation, ii); relaxed.refuted) {
    result.reason =
        fmt::format("the '{}' relaxation has no solution at II {}", to_string(result.method), ii);
    task.incumbent.refute(ii, ii);
  } else {
    result.feasible = true;
    result.objective_lower_bound = relaxed.objective_bound;
    result.complete = result.complete && relaxed.complete;
  }
}

void bound_at_least_ii(const Task& task, const Relaxation& relaxation, Bound& result) {
  while (!task.incumbent.closed()) {
    const Time ii = task.incumbent.ii_lower_bound();
    const Relaxed relaxed = relax_and_log(task, relaxation, ii);
    if (!relaxed.refuted) {
      result.objective_lower_bound = relaxed.objective_bound;
      result.complete = result.complete && relaxed.complete;
      return;
    }
    task.incumbent.refute(ii, ii);
    if (!task.incumbent.closed() && task.budget.exhausted()) {
      result.objective_lower_bound = 0;
      result.complete = false;
      return;
    }
  }
}

}  // namespace

Bound bound(const Problem& problem, BoundMethod method, const Options& options,
            std::optional<Time> ii) {
  if (ii && (*ii < 1 || *ii > model::max_time)) {
    throw Error(fmt::format("the II is {}, but must be from 1 to {}", *ii, model::max_time));
  }
  if (options.trip_count) {
    throw Error("only solving takes a trip count");
  }
  solving::Call call(problem, options);
  solving::require_support(call.loop().features, method);
  solving::require_published_form(options, method);
  const Task task = call.task();
  Monitor& monitor = task.budget.monitor();
  Bound result{.name = problem.name, .method = method, .objective = options.objective};
  result.fractional_period = period::fractional_period(task.problem);

  monitor.begin(to_string(method));
  if (method == BoundMethod::packing && !task.incumbent.closed()) {
    if (std::optional<Certificate> packing = bounds::packing_bound(task.problem, task.budget)) {
      task.incumbent.certify(std::move(*packing));
    }
    result.complete = !task.budget.exhausted();
  }
  if (!task.incumbent.closed()) {
    const Relaxation relaxation = problem.operations.empty()
                                      ? [](Time) { return Relaxed{}; }
                                      : make_relaxation(method, task, call.graph());
    if (ii) {
      bound_at(*ii, task, relaxation, result);
    } else {
      bound_at_least_ii(task, relaxation, result);
    }
  }
  if (task.incumbent.closed()) {
    result.feasible = false;
    result.reason = call.why_infeasible();
  }
  assert(!task.incumbent.rests_on_floating_point());  // A bound has no such mark.
  result.ii_lower_bound = task.incumbent.ii_lower_bound();
  result.bounds = call.bounds();
  result.certificate = call.certificate();
  const bool bounded_objective = result.objective_lower_bound.value_or(0) > 0;
  result.statistics =
      monitor.statistics(bounded_objective ? monitor.step() : task.incumbent.closed_by());
  result.seconds = task.budget.seconds_elapsed();
  return result;
}

}  // namespace loopfold
