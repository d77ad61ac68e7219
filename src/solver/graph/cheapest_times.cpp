#include "solver/graph/cheapest_times.hpp"

#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <cassert>
#include <cstdlib>
#include <numeric>

#include "solver/core/arithmetic.hpp"

namespace loopfold::graph {

std::optional<CheapestTimes> cheapest_times(const std::vector<std::int64_t>& prices,
                                            const std::vector<Difference>& constraints) {
  assert(std::accumulate(prices.begin(), prices.end(), Wide{0}) == 0);
  using FlowGraph = lemon::SmartDigraph;
  FlowGraph network;
  FlowGraph::NodeMap<std::int64_t> supplies(network);
  FlowGraph::ArcMap<Time> costs(network);
  for (const std::int64_t price : prices) {
    supplies[network.addNode()] = -price;
  }
  for (const auto& [from, to, least] : constraints) {
    if (saturating_product(std::abs(least), count(prices)) >= infinity / 2) {
      return std::nullopt;
    }
    costs[network.addArc(FlowGraph::nodeFromId(from), FlowGraph::nodeFromId(to))] = -least;
  }
  using Simplex = lemon::NetworkSimplex<FlowGraph, std::int64_t, Time>;
  Simplex simplex(network);
  if (simplex.supplyMap(supplies).costMap(costs).run() != Simplex::OPTIMAL) {
    return std::nullopt;
  }
  CheapestTimes cheapest;
  Wide cost = 0;
  for (int arc = 0; arc < count(constraints); ++arc) {
    cheapest.flows.push_back(simplex.flow(FlowGraph::arcFromId(arc)));
    assert(cheapest.flows.back() >= 0);
    cost += Wide{cheapest.flows.back()} * constraints[arc].least;
  }
  cheapest.cost = saturate(cost);
  for (int node = 0; node < count(prices); ++node) {
    cheapest.times.push_back(-simplex.potential(FlowGraph::nodeFromId(node)));
  }
  for ([[maybe_unused]] const Difference& constraint : constraints) {
    assert(cheapest.times[constraint.to] - cheapest.times[constraint.from] >= constraint.least);
  }
  return cheapest;
}

}  // namespace loopfold::graph
