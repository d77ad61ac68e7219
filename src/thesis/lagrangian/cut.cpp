#include "thesis/lagrangian/cut.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "solver/core/arithmetic.hpp"

namespace loopfold::lagrangian {
namespace {

/// The times at which `to` may have started and `from` may not have, counted from `to`'s first.
Time binding_times(const Network& network, const Lag& lag) {
  const Time end = std::min(network.last[lag.to], network.last[lag.from] + lag.least);
  return std::max<Time>(end - network.first[lag.to], 0);
}

std::vector<int> number_nodes(const Network& network) {
  std::vector<int> first_nodes = {0};
  for (int op = 0; op < count(network.first); ++op) {
    const auto width = static_cast<int>(network.last[op] - network.first[op]);
    first_nodes.push_back(first_nodes.back() + width);
  }
  return first_nodes;
}

std::vector<std::pair<int, int>> implications(const Network& network,
                                              const std::vector<int>& first_nodes) {
  std::vector<std::pair<int, int>> arcs;
  for (int op = 0; op < count(network.first); ++op) {
    for (int node = first_nodes[op]; node + 1 < first_nodes[op + 1]; ++node) {
      arcs.emplace_back(node, node + 1);
    }
  }
  for (const Lag& lag : network.lags) {
    const Time slack = network.first[lag.to] - lag.least - network.first[lag.from];
    assert(slack >= 0);  // The earliest starts keep every lag.
    for (int delay = 0; delay < binding_times(network, lag); ++delay) {
      arcs.emplace_back(first_nodes[lag.to] + delay,
                        first_nodes[lag.from] + static_cast<int>(slack) + delay);
    }
  }
  return arcs;
}

}  // namespace

std::int64_t arc_count(const Network& network) {
  Wide arcs = 0;
  for (int op = 0; op < count(network.first); ++op) {
    arcs += network.last[op] - network.first[op];
  }
  for (const Lag& lag : network.lags) {
    arcs += binding_times(network, lag);
  }
  return saturate(arcs);
}

CutSolver::CutSolver(const Network& network)
    : first_nodes_(number_nodes(network)),
      closure_(first_nodes_.back(), implications(network, first_nodes_)) {}

std::optional<std::vector<int>> CutSolver::cheapest_delays(
    const std::vector<std::vector<std::int64_t>>& costs, Budget& budget) {
  for (int op = 0; op < count(costs); ++op) {
    assert(count(costs[op]) == first_nodes_[op + 1] - first_nodes_[op] + 1);
    for (int delay = 0; delay + 1 < count(costs[op]); ++delay) {
      closure_.set_gain(first_nodes_[op] + delay, costs[op][delay + 1] - costs[op][delay]);
    }
  }
  if (!closure_.solve(budget)) {
    return std::nullopt;
  }
  std::vector<int> delays(costs.size());
  for (int op = 0; op < count(costs); ++op) {
    while (delays[op] + 1 < count(costs[op]) && !closure_.contains(first_nodes_[op] + delays[op])) {
      ++delays[op];
    }
  }
  return delays;
}

}  // namespace loopfold::lagrangian
