#include "thesis/lagrangian/cut.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "solver/core/random.hpp"

namespace loopfold::lagrangian {
namespace {

using Costs = std::vector<std::vector<std::int64_t>>;

Network random_network(Random& random) {
  Network network;
  const int size = 1 + random.below(5);
  for (int op = 0; op < size; ++op) {
    network.first.push_back(random.between(0, 3));
    network.last.push_back(network.first.back() + random.between(0, 3));
  }
  for (int lags = random.below(9); lags > 0; --lags) {
    const int from = random.below(size);
    const int to = random.below(size);
    const Time most =
        std::min(network.first[to] - network.first[from], network.last[to] - network.last[from]);
    if (from != to) {
      network.lags.push_back({from, to, most - random.between(0, 1)});
    }
  }
  return network;
}

/// The cheapest schedules are closed under the minimum, so the earliest comes first in this order.
std::vector<int> enumerate_delays(const Network& network, const Costs& costs) {
  std::vector<int> best;
  std::int64_t least = infinity;
  std::vector<int> delays(costs.size());
  const auto holds = [&](const Lag& lag) {
    return network.first[lag.from] + delays[lag.from] + lag.least <=
           network.first[lag.to] + delays[lag.to];
  };
  for (int carry = 0; carry < count(delays);) {
    std::int64_t cost = 0;
    for (int op = 0; op < count(delays); ++op) {
      cost += costs[op][delays[op]];
    }
    if (cost < least && std::ranges::all_of(network.lags, holds)) {
      least = cost;
      best = delays;
    }
    for (carry = 0; carry < count(delays) && ++delays[carry] == count(costs[carry]); ++carry) {
      delays[carry] = 0;
    }
  }
  return best;
}

TEST(Cut, FindsTheCheapestStartsAgainAfterEachChangeOfCosts) {
  Random random(1);
  for (int round = 0; round < 1000; ++round) {
    const Network network = random_network(random);
    CutSolver solver(network);
    for (int change = 0; change < 6; ++change) {
      Costs costs(network.first.size());
      for (int op = 0; op < count(costs); ++op) {
        for (Time time = network.first[op]; time <= network.last[op]; ++time) {
          costs[op].push_back(random.between(0, change % 2 == 0 ? 9 : Time{1} << 54));
        }
      }
      Budget whole;
      Budget interrupted = whole.part(1);
      if (random.percent(30)) {
        solver.cheapest_delays(costs, interrupted);
      }
      ASSERT_EQ(solver.cheapest_delays(costs, whole), enumerate_delays(network, costs)) << round;
    }
  }
}

}  // namespace
}  // namespace loopfold::lagrangian
