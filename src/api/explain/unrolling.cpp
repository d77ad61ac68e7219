// An II is whole, but the bounds on it are fractions: latency over distance, and demand over
// capacity. Unrolling can approach the largest of them. It also lets a value in a named register
// live for several iterations, so it can give a schedule where there was none.
#include "api/explain/unrolling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>

#include "api/explain/changes.hpp"
#include "api/explain/wording.hpp"
#include "solver/bounds/issue_slots.hpp"
#include "solver/bounds/resource.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/model/features.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::explaining {
namespace {

constexpr double unrolling_share = 0.4;
constexpr int brief_effort_per_operation = 30;

/// A lower bound on the cycles per iteration, at every factor.
struct FractionalBound {
  Wide cycles = 0;
  Wide iterations = 1;
};

std::vector<FractionalBound> fractional_bounds(const Problem& problem,
                                               const Explanation& explanation) {
  std::vector<FractionalBound> found = {{problem.limits.min_ii.value_or(0), 1}};
  if (const auto& period = explanation.fractional_period) {
    found.push_back({period->numerator, period->denominator});
  }
  const std::vector<Wide> demands = bounds::unavoidable_demands(problem);
  for (int resource = 0; resource < count(demands); ++resource) {
    found.push_back({demands[resource], problem.resources[resource].capacity});
  }
  for (const std::vector<int>& group : bounds::unit_groups(problem)) {
    FractionalBound& bound = found.emplace_back(FractionalBound{0, 0});
    for (const Operation& operation : problem.operations) {
      bound.cycles += bounds::least_demand(operation, group);
    }
    for (const int resource : group) {
      bound.iterations += problem.resources[resource].capacity;
    }
  }
  for (const auto& [slots, operations] : bounds::slot_demands(problem)) {
    found.push_back({count(operations), count(slots)});
  }
  return found;
}

/// Whether the bounds allow some factor up to `most` an II of at most `limit(factor)`.
template <typename Limit>
bool leaves_room(const std::vector<FractionalBound>& bounds, int most, Limit limit) {
  for (int factor = 1; factor <= most; ++factor) {
    const Wide ii = limit(factor);
    const auto allows = [&](const FractionalBound& bound) {
      return bound.cycles * factor <= ii * bound.iterations;
    };
    if (ii >= 1 && std::ranges::all_of(bounds, allows)) {
      return true;
    }
  }
  return false;
}

/// The original loop with limits on the II of one iteration, as `Options::unroll` takes them.
Problem per_iteration(const Subject& subject) {
  Problem problem = subject.original;
  Limits& limits = problem.limits;
  if (limits.min_ii) {
    limits.min_ii = ceil_div(*limits.min_ii, subject.factor);
  }
  if (limits.max_ii) {
    limits.max_ii = ceil_div(*limits.max_ii, subject.factor);
  }
  return problem;
}

int largest_factor(const Problem& problem, int wanted) {
  while (wanted > 1 && wanted <= model::max_unroll && model::unrolling_fault(problem, wanted)) {
    --wanted;
  }
  return wanted;
}

std::string gain_text(const Schedule& before, const Schedule& after) {
  const double gain = 100.0 * (static_cast<double>(before.ii) * after.unroll /
                                   (static_cast<double>(after.ii) * before.unroll) -
                               1);
  return fmt::format(": {} per iteration in place of {}, or {:.{}f}% more throughput",
                     ratio_text(after.ii, after.unroll), ratio_text(before.ii, before.unroll), gain,
                     gain < 10 ? 1 : 0);
}

}  // namespace

Advice suggest_unrolling(const Subject& subject, const Explanation& explanation, Prober& prober) {
  const Result& result = explanation.result;
  const Problem problem = per_iteration(subject);
  const int most = largest_factor(problem, prober.options().max_unroll);
  const bool is_settled =
      prober.options().unroll == Options::automatic_unroll && prober.has_solved();
  const bool may_become_feasible =
      result.status == Status::infeasible && explanation.fractional_period &&
      (problem.limits.max_ii || model::Features(problem).has(model::Feature::named_registers));
  // Under a trip count the II may be high on purpose, and a gain per iteration says little.
  if (is_settled || result.trip_count || problem.operations.empty() ||
      (!result.schedule && !may_become_feasible)) {
    return {};
  }
  const auto highest_of_use = [&](int factor) -> Wide {
    if (factor == subject.factor) {
      return 0;
    }
    return result.schedule ? (Wide{result.schedule->ii} * factor - 1) / subject.factor
                           : Wide{problem.limits.max_ii.value_or(model::max_time)} * factor;
  };
  if (!leaves_room(fractional_bounds(problem, explanation), most, highest_of_use)) {
    return {};
  }
  const auto is_settled_by = [](const Result& probed) {
    return probed.status == Status::optimal || probed.status == Status::infeasible;
  };
  const auto helps = [&](const Result& probed) {
    return probed.schedule && probed.schedule->ii <= highest_of_use(probed.schedule->unroll);
  };
  // One factor that helps is the advice. To rule out every larger one can take far longer, and is
  // for `solve`.
  const double brief =
      prober.share_of(brief_effort_per_operation * (count(problem.operations) + 5));
  Result best = prober.probe(problem, std::min(brief, unrolling_share), most);
  const bool was_brief = brief < unrolling_share;
  if (was_brief && !is_settled_by(best) && !helps(best)) {
    best = prober.probe(problem, unrolling_share, most);
  }
  Advice advice{.complete = is_settled_by(best) || (was_brief && helps(best))};
  if (helps(best)) {
    const Schedule& found = *best.schedule;
    assert(found.unroll <= most);
    const Change change{Change::Kind::unroll, 0, subject.factor, found.unroll};
    advice.suggestions.push_back(
        {.changes = {change},
         .ii = found.ii,
         .proven = is_settled_by(best),
         .text = fmt::format(
             "{} gives II {}{}{}", describe(problem, change), found.ii,
             result.schedule ? gain_text(*result.schedule, found) : "",
             is_settled_by(best) ? "" : "; more may be possible, which --unroll auto looks for"),
         .unroll = found.unroll});
  }
  return advice;
}

}  // namespace loopfold::explaining
