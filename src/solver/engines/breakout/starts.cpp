#include "solver/engines/breakout/starts.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solver/core/footprint.hpp"
#include "solver/graph/path_finder.hpp"

namespace loopfold::breakout {
namespace {

// Halfway between pushing what follows later and what precedes earlier, and centred in the stages
// that the limit allows.
void mend_dependences(const Supernodes& supernodes, Schedule& schedule, Budget& budget) {
  std::vector<Time>& starts = schedule.starts;
  std::vector<Time> negated(starts.size());
  std::ranges::transform(starts, negated.begin(), std::negate{});
  graph::PathFinder finder(supernodes.graph());
  finder.raise(starts, schedule.ii);
  finder.raise(negated, schedule.ii, graph::Direction::backward);
  budget.spend(finder.take_work());
  for (int node = 0; node < supernodes.size(); ++node) {
    starts[node] = floor_div(starts[node] - negated[node], 2);
  }
  const auto [first, last] = std::ranges::minmax(starts);
  const Limits& limits = supernodes.problem().limits;
  const Time span = std::min(limits.max_length.value_or(infinity),
                             saturating_product(limits.max_stages.value_or(infinity), schedule.ii));
  const Time margin = supernodes.has_stage_rules()
                          ? 0
                          : std::clamp<Time>((span - (last - first + 1)) / 2, 0, 2 * schedule.ii);
  for (Time& start : starts) {
    start += margin - first;
  }
}

// Per node. A share of a resource counts by the fourth power of how busy that resource is.
std::vector<double> bulks(const Problem& problem) {
  const std::vector<double> loads = fixed_shares(problem);
  std::vector<double> result;
  for (const Operation& node : problem.operations) {
    double bulk = 1;
    for (const Use& use : node.uses) {
      const double squared = loads[use.resource] * loads[use.resource];
      bulk += share_of(problem, use) * squared * squared;
    }
    result.push_back(bulk);
  }
  return result;
}

}  // namespace

Schedule spread_sequence(const Supernodes& supernodes, const bounds::Sequence& sequence, Time ii,
                         Budget& budget) {
  std::vector<double> bulk = bulks(supernodes.problem());
  const double total = std::accumulate(bulk.begin(), bulk.end(), 0.0);
  Schedule schedule{ii, std::vector<Time>(supernodes.size()), std::vector<int>(supernodes.size())};
  double done = 0;
  for (const int op : sequence.operations) {
    const int node = supernodes.node_of(op);
    if (bulk[node] > 0) {
      const auto slot = static_cast<Time>(done / total * static_cast<double>(ii));
      schedule.starts[node] = sequence.stages[op] * ii + std::min(slot, ii - 1);
      done += std::exchange(bulk[node], 0);
    }
  }
  budget.spend(20 * supernodes.size());
  mend_dependences(supernodes, schedule, budget);
  return schedule;
}

Schedule rescale(const Supernodes& supernodes, Schedule schedule, Time ii, Budget& budget) {
  for (Time& start : schedule.starts) {
    start = saturate(Wide{start} * ii / schedule.ii);
  }
  // Under stage rules it matters where a schedule lies, and the state mends the rest.
  if (std::exchange(schedule.ii, ii) != ii || !supernodes.has_stage_rules()) {
    mend_dependences(supernodes, schedule, budget);
  }
  return schedule;
}

}  // namespace loopfold::breakout
