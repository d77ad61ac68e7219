// A period p/q works if no circuit is positive at II p once every latency is multiplied by q. A
// positive circuit has a larger ratio, which is tried next. The circuit of the recurrence bound is
// less than one cycle short, so few rounds follow it.
#include "thesis/period/fractional_period.hpp"

#include <cassert>
#include <cstdlib>
#include <numeric>
#include <vector>

#include "solver/bounds/recurrence.hpp"
#include "solver/graph/path_finder.hpp"
#include "solver/model/forwarding.hpp"

namespace loopfold::period {
namespace {

Ratio ratio_of(const Problem& problem, const std::vector<int>& circuit) {
  Time latency = 0;
  std::int64_t distance = 0;
  for (const int index : circuit) {
    latency += problem.dependences[index].latency;
    distance += problem.dependences[index].distance;
  }
  assert(latency > 0 && distance > 0);
  const std::int64_t common = std::gcd(latency, distance);
  return {latency / common, distance / common};
}

/// Absent if a path could overflow.
std::optional<std::vector<Dependence>> scaled(std::vector<Dependence> dependences,
                                              std::int64_t factor) {
  Wide total = 0;
  for (Dependence& dependence : dependences) {
    total += Wide{std::abs(dependence.latency)} * factor;
    dependence.latency = saturating_product(dependence.latency, factor);
  }
  return total < infinity / 4 ? std::optional(std::move(dependences)) : std::nullopt;
}

std::optional<Ratio> largest_ratio(const Problem& problem) {
  const Certificate critical = bounds::recurrence_bound(problem, graph::Digraph(problem));
  if (critical.ii_bound == infinity) {
    return std::nullopt;
  }
  if (critical.dependences.empty()) {
    return Ratio{};
  }
  Ratio period = ratio_of(problem, critical.dependences);
  while (period.denominator > 1) {
    const auto dependences = scaled(problem.dependences, period.denominator);
    if (!dependences) {
      return std::nullopt;
    }
    const graph::Digraph graph(count(problem.operations), *dependences);
    graph::PathFinder finder(graph);
    std::vector<Time> times(graph.size());
    if (finder.raise(times, period.numerator)) {
      break;
    }
    const Ratio larger = ratio_of(problem, finder.circuit());
    assert(Wide{larger.numerator} * period.denominator >
           Wide{period.numerator} * larger.denominator);
    period = larger;
  }
  assert(ceil_div(period.numerator, period.denominator) == critical.ii_bound);
  return period;
}

}  // namespace

std::optional<Ratio> fractional_period(const Problem& problem) {
  return problem.issue_width ? largest_ratio(model::without_forwarding(problem))
                             : largest_ratio(problem);
}

}  // namespace loopfold::period
