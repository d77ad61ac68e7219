#include "solver/breakout/starts.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solver/graph/path_finder.hpp"

namespace loopfold::breakout {
namespace {

// Halfway between pushing what follows later and what precedes earlier, and centred in the stages
// that the limit allows.
void mend_dependences(const Bundles& bundles, Schedule& schedule, Budget& budget) {
  std::vector<Time>& starts = schedule.starts;
  std::vector<Time> negated(starts.size());
  std::ranges::transform(starts, negated.begin(), std::negate{});
  graph::PathFinder finder(bundles.graph());
  finder.raise(starts, schedule.ii);
  finder.raise(negated, schedule.ii, graph::Direction::backward);
  budget.spend(finder.take_work());
  for (int bundle = 0; bundle < bundles.size(); ++bundle) {
    starts[bundle] = floor_div(starts[bundle] - negated[bundle], 2);
  }
  const auto [first, last] = std::ranges::minmax(starts);
  const Limits& limits = bundles.problem().limits;
  const Time span = std::min(limits.max_length.value_or(infinity),
                             saturating_product(limits.max_stages.value_or(infinity), schedule.ii));
  const Time margin = bundles.has_stage_rules()
                          ? 0
                          : std::clamp<Time>((span - (last - first + 1)) / 2, 0, 2 * schedule.ii);
  for (Time& start : starts) {
    start += margin - first;
  }
}

// Per bundle. A share of a resource counts by the fourth power of how busy that resource is.
std::vector<double> bulks(const Problem& problem) {
  const auto share = [&](const Use& use) {
    return static_cast<double>(use.amount * use.cycles) /
           static_cast<double>(std::max<std::int64_t>(problem.resources[use.resource].capacity, 1));
  };
  std::vector<double> loads(problem.resources.size());
  for (const Operation& bundle : problem.operations) {
    std::ranges::for_each(bundle.uses, [&](const Use& use) { loads[use.resource] += share(use); });
  }
  std::vector<double> result;
  for (const Operation& bundle : problem.operations) {
    double bulk = 1;
    for (const Use& use : bundle.uses) {
      const double squared = loads[use.resource] * loads[use.resource];
      bulk += share(use) * squared * squared;
    }
    result.push_back(bulk);
  }
  return result;
}

}  // namespace

Schedule spread_sequence(const Bundles& bundles, const bounds::Sequence& sequence, Time ii,
                         Budget& budget) {
  std::vector<double> bulk = bulks(bundles.problem());
  const double total = std::accumulate(bulk.begin(), bulk.end(), 0.0);
  Schedule schedule{ii, std::vector<Time>(bundles.size()), std::vector<int>(bundles.size())};
  double done = 0;
  for (const int op : sequence.operations) {
    const int bundle = bundles.bundle_of(op);
    if (bulk[bundle] > 0) {
      const auto slot = static_cast<Time>(done / total * static_cast<double>(ii));
      schedule.starts[bundle] = sequence.stages[op] * ii + std::min(slot, ii - 1);
      done += std::exchange(bulk[bundle], 0);
    }
  }
  budget.spend(20 * bundles.size());
  mend_dependences(bundles, schedule, budget);
  return schedule;
}

Schedule rescale(const Bundles& bundles, Schedule schedule, Time ii, Budget& budget) {
  for (Time& start : schedule.starts) {
    start = saturate(Wide{start} * ii / schedule.ii);
  }
  // Under stage rules it matters where a schedule lies, and the draft mends the rest.
  if (std::exchange(schedule.ii, ii) != ii || !bundles.has_stage_rules()) {
    mend_dependences(bundles, schedule, budget);
  }
  return schedule;
}

}  // namespace loopfold::breakout
