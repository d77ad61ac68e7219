// Finds the simplest argument for the proven bound on the II: a classic bound or the certificate
// where one reaches it, otherwise a core of the IIs that only search refuted.
#include "loopfold/explain.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <iterator>
#include <utility>

#include "api/explain/core.hpp"
#include "api/explain/issue_slots.hpp"
#include "api/explain/prober.hpp"
#include "api/explain/reasons.hpp"
#include "api/explain/subject.hpp"
#include "api/explain/suggestions.hpp"
#include "api/explain/unrolling.hpp"
#include "api/explain/wording.hpp"
#include "loopfold/error.hpp"
#include "loopfold/verify.hpp"
#include "solver/core/arithmetic.hpp"
#include "thesis/period/fractional_period.hpp"

namespace loopfold::explaining {
namespace {

constexpr double half = 0.5;

std::string summary_of(const Result& result, int factor) {
  const std::string at_factor = factor > 1 ? fmt::format(" at unroll factor {}", factor) : "";
  if (result.status == Status::infeasible) {
    const bool has_stop = result.reason.ends_with('.');
    return fmt::format("No schedule exists{}: {}{}", at_factor, result.reason, has_stop ? "" : ".");
  }
  const Time bound = result.ii_lower_bound;
  const std::string floor =
      bound > 1 ? fmt::format(" No II below {} works{}.", bound, at_factor) : "";
  if (!result.schedule) {
    return "No schedule was found, and none was ruled out." + floor;
  }
  const Time ii = result.schedule->ii;
  if (result.trip_count && result.total_cycles != Result::unclaimed) {
    const std::string verdict =
        result.total_cycles_lower_bound < result.total_cycles
            ? fmt::format("and {} may be possible.", result.total_cycles_lower_bound)
        : result.status == Status::optimal && ii > bound
            ? "the fewest possible. At any lower II, the longer schedule costs more than the II "
              "saves."
            : "the fewest possible.";
    return fmt::format("{} runs {} in {} cycles, {}{}", ii_phrase(ii, factor),
                       trips_phrase(*result.trip_count, factor), result.total_cycles, verdict,
                       floor);
  }
  if (ii > bound) {
    return fmt::format("{} is the best found; {} may be possible.{}", ii_phrase(ii, factor),
                       ii_range(bound, ii - 1), floor);
  }
  return ii == 1 && factor == 1
             ? "II 1 is the lowest there is: an iteration starts in every cycle."
             : fmt::format("{} is the lowest possible{}.", ii_phrase(ii, factor), at_factor);
}

/// The arguments without search that rule out every II below `ii`.
std::vector<Reason> direct_reasons(const Problem& problem, const Result& result, Time ii) {
  if (ii <= 1) {
    return {};
  }
  std::vector<Reason> reasons = classic_reasons(problem, ii);
  const bool only_limits = std::ranges::all_of(
      reasons, [](const Reason& reason) { return reason.kind == Reason::Kind::limit; });
  if (only_limits && result.certificate && result.certificate->ii_bound >= ii) {
    if (Reason reason = reason_of(problem, *result.certificate); reason.ii_bound >= ii) {
      reasons.insert(reasons.begin(), std::move(reason));
    }
  }
  return reasons;
}

void adopt_direct_core(const Problem& problem, Time max_ii, Explanation& explanation) {
  assert(!explanation.reasons.empty());
  if (const Reason& first = explanation.reasons.front(); first.kind != Reason::Kind::limit) {
    explanation.core = core_of(problem, first, max_ii);
  }
}

void search_for_core(const Problem& refuted, std::optional<Time> ii_bound, Prober& prober,
                     Explanation& explanation) {
  prober.hold_back(half);
  Core core = minimise(refuted, ii_bound ? IiLimits::fixed : IiLimits::droppable, prober);
  prober.hold_back(0);
  explanation.reasons.push_back(search_reason(refuted, core, ii_bound));
  explanation.core = std::move(core.problem);
  explanation.core_is_minimal = core.minimal;
  explanation.complete = core.minimal;
}

/// Fills in the reasons, and returns those that each rule out the II just below the bound.
std::vector<Reason> explain_bound(const Problem& problem, Prober& prober,
                                  Explanation& explanation) {
  const Result& result = explanation.result;
  const Time bound = result.ii_lower_bound;
  explanation.reasons = direct_reasons(problem, result, bound);
  if (!explanation.reasons.empty()) {
    adopt_direct_core(problem, bound - 1, explanation);
    return explanation.reasons;
  }
  // The result's recurrence bound may count cycles that only the clock adds.
  const Time recurrence = critical_circuit(problem).value_or(Reason{}).ii_bound.value_or(1);
  Time direct_bound = std::max({recurrence, result.bounds.resource,
                                result.certificate ? result.certificate->ii_bound : 1,
                                problem.limits.min_ii.value_or(1)});
  for (const Reason& reason : issue_reasons(problem)) {
    direct_bound = std::max(direct_bound, reason.ii_bound.value_or(1));
  }
  explanation.reasons = direct_reasons(problem, result, direct_bound);
  if (explanation.reasons.empty()) {
    direct_bound = 1;
  }
  assert(direct_bound >= 1 && bound > 1);
  Problem refuted = problem;
  refuted.limits.min_ii = direct_bound;
  refuted.limits.max_ii = bound - 1;
  search_for_core(refuted, bound, prober, explanation);
  return {explanation.reasons.back()};
}

std::vector<Reason> explain_infeasibility(const Problem& problem, Prober& prober,
                                          Explanation& explanation) {
  if (const auto circuit = critical_circuit(problem); circuit && !circuit->ii_bound) {
    explanation.core = core_of(problem, *circuit, std::nullopt);
    return explanation.reasons = {*circuit};
  }
  if (const auto& max_ii = problem.limits.max_ii) {
    explanation.reasons = direct_reasons(problem, explanation.result, *max_ii + 1);
    if (!explanation.reasons.empty()) {
      adopt_direct_core(problem, *max_ii, explanation);
      explanation.reasons.push_back(
          {.kind = Reason::Kind::limit,
           .text = fmt::format("The limit max_ii allows no II above {}.", *max_ii)});
      return explanation.reasons;
    }
  }
  search_for_core(problem, std::nullopt, prober, explanation);
  return explanation.reasons;
}

void take_advice(Advice advice, Explanation& explanation) {
  std::ranges::move(advice.suggestions, std::back_inserter(explanation.suggestions));
  explanation.complete = explanation.complete && advice.complete;
}

Explanation explain_result(const Problem& original, Result result, Prober& prober) {
  const Subject subject(original, result);
  const Problem problem = subject.kernel();
  Explanation explanation;
  explanation.summary = summary_of(result, subject.factor);
  if (result.rests_on_floating_point) {
    explanation.summary += " That rests on floating point and is not proven.";
  }
  explanation.fractional_period = period::fractional_period(subject.original);
  explanation.result = std::move(result);
  const Time bound = explanation.result.ii_lower_bound;
  const bool infeasible = explanation.result.status == Status::infeasible;
  std::vector<Reason> obstacles;
  if (infeasible || bound > 1) {
    obstacles = subject.folded(infeasible ? explain_infeasibility(problem, prober, explanation)
                                          : explain_bound(problem, prober, explanation));
  }
  // Unrolling needs no other machine or algorithm, so it gets its share of the budget first.
  Advice unrolling = suggest_unrolling(subject, explanation, prober);
  if (!obstacles.empty()) {
    take_advice(
        suggest(subject, obstacles, infeasible ? std::nullopt : std::optional(bound), prober),
        explanation);
  }
  take_advice(std::move(unrolling), explanation);
  const auto& schedule = explanation.result.schedule;
  const bool ii_is_settled = infeasible || explanation.result.status == Status::optimal ||
                             (schedule && schedule->ii == bound);
  explanation.complete = explanation.complete && ii_is_settled;
  explanation.seconds = prober.seconds_elapsed();
  return explanation;
}

}  // namespace
}  // namespace loopfold::explaining

namespace loopfold {

Explanation explain(const Problem& problem, const Options& options) {
  explaining::Prober prober(options);
  return explaining::explain_result(problem, prober.solve(problem, explaining::half), prober);
}

Explanation explain(const Problem& problem, const Result& result, const Options& options) {
  explaining::Prober prober(options);
  if (const Verification check = verify(problem, result); !check.ok()) {
    throw Error("the result does not belong to this problem: " + check.violations.front());
  }
  return explaining::explain_result(problem, result, prober);
}

}  // namespace loopfold
