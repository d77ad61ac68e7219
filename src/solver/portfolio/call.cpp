#include "solver/portfolio/call.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "loopfold/error.hpp"
#include "solver/bounds/horizon.hpp"
#include "solver/bounds/objective.hpp"
#include "solver/bounds/recurrence.hpp"
#include "solver/bounds/resource.hpp"
#include "solver/portfolio/reasons.hpp"

namespace loopfold::solving {
namespace {

constexpr int max_threads = 256;

void check_options(const Options& options) {
  if (!(options.time_limit >= 0)) {
    throw Error(fmt::format("the time limit is {}, but must be at least 0", options.time_limit));
  }
  if (options.effort.value_or(0) < 0) {
    throw Error(fmt::format("the effort is {}, but must be at least 0", *options.effort));
  }
  if (options.threads < 1 || options.threads > max_threads) {
    throw Error(fmt::format("the number of threads is {}, but must be from 1 to {}",
                            options.threads, max_threads));
  }
}

std::optional<Problem> checked_and_narrowed(const Problem& problem, const Options& options) {
  check_options(options);
  validate(problem);
  if (options.limits == Limits{}) {
    return std::nullopt;
  }
  validate(Problem{.limits = options.limits});
  Problem narrowed = problem;
  narrowed.limits.min_ii = std::max(problem.limits.min_ii, options.limits.min_ii);
  for (const auto cap : {&Limits::max_ii, &Limits::max_stages, &Limits::max_length}) {
    if ((options.limits.*cap).value_or(infinity) < (problem.limits.*cap).value_or(infinity)) {
      narrowed.limits.*cap = options.limits.*cap;
    }
  }
  return narrowed;
}

}  // namespace

Call::Call(const Problem& problem, const Options& options)
    : options_(options),
      budget_(options),
      narrowed_(checked_and_narrowed(problem, options)),
      problem_(narrowed_ ? *narrowed_ : problem),
      loop_(problem_, options.objective),
      last_ii_(bounds::last_useful_ii(problem_)),
      incumbent_(problem_, options, budget_, last_ii_) {
  Certificate circuit = bounds::recurrence_bound(problem_, loop_.graph);
  Certificate busiest = bounds::resource_bound(problem_);
  bounds_.resource = busiest.ii_bound;
  if (circuit.ii_bound == infinity) {
    incumbent_.rule_out(describe_zero_distance_circuit(problem_, circuit));
    circuit.ii_bound = last_ii_ + 1;
    incumbent_.certify(std::move(circuit));
    return;
  }
  bounds_.recurrence = circuit.ii_bound;
  if (Certificate& best = circuit.ii_bound >= busiest.ii_bound ? circuit : busiest;
      best.ii_bound > 0) {
    incumbent_.certify(std::move(best));
  }
  if (std::optional<std::string> overload = find_overload(problem_)) {
    incumbent_.rule_out(std::move(*overload));
  } else if (problem_.limits.max_length && loop_.graph.size() > 0 && !incumbent_.closed()) {
    // The bound only falls as the II rises.
    const Time length = bounds::objective_bound(problem_, loop_.graph, last_ii_, Objective::length);
    if (length > *problem_.limits.max_length) {
      incumbent_.rule_out(fmt::format("the length is at least {} at every II, but max_length is {}",
                                      length, *problem_.limits.max_length));
    }
  }
}

std::string Call::why_infeasible() const {
  return incumbent_.reason().empty()
             ? describe_refuted_range(problem_, options_.limits, incumbent_.certificate(), last_ii_)
             : incumbent_.reason();
}

}  // namespace loopfold::solving
