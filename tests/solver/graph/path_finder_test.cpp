// Long paths that run across the order of the operations, where sweeps alone would be quadratic.
#include "solver/graph/path_finder.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <vector>

#include "solver/core/random.hpp"

namespace loopfold::graph {
namespace {

std::vector<int> shuffled_nodes(int size, Random& random) {
  std::vector<int> nodes(size);
  std::iota(nodes.begin(), nodes.end(), 0);
  random.shuffle(nodes);
  return nodes;
}

bool raise_plainly(const std::vector<Dependence>& arcs, std::vector<Time>& times, Time ii) {
  bool raised = true;
  for (int round = 0; raised && round <= count(times); ++round) {
    raised = false;
    for (const Dependence& arc : arcs) {
      if (times[arc.from] > -infinity && times[arc.from] + lag(arc, ii) > times[arc.to]) {
        times[arc.to] = times[arc.from] + lag(arc, ii);
        raised = true;
      }
    }
  }
  return !raised;
}

TEST(PathFinder, EqualsPlainBellmanFord) {
  constexpr int size = 120;
  constexpr Time ii = 3;
  int circuits = 0;
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const std::vector<int> nodes = shuffled_nodes(size, random);
    std::vector<Dependence> arcs;
    for (int step = 0; step < size; ++step) {
      arcs.push_back({nodes[step], nodes[(step + 1) % size], random.between(0, 6), 1});
      if (random.percent(15)) {
        arcs.push_back({nodes[step], nodes[(step + size - 2) % size], random.between(-9, -6)});
      }
    }
    std::vector<Time> times(size, seed % 2 == 0 ? 0 : -infinity);
    times[0] = 0;
    std::vector<Time> expected = times;
    const Digraph graph(size, arcs);
    PathFinder finder(graph);
    const bool consistent = raise_plainly(arcs, expected, ii);
    ASSERT_EQ(finder.raise(times, ii), consistent) << seed;
    if (consistent) {
      ASSERT_EQ(times, expected) << seed;
      continue;
    }
    Time length = 0;
    for (const int index : finder.circuit()) {
      length += lag(arcs[index], ii);
    }
    ASSERT_GT(length, 0) << seed;
    ++circuits;
  }
  EXPECT_GT(circuits, 40);
  EXPECT_LT(circuits, 160);
}

TEST(PathFinder, WorkOnAShuffledCircuitFollowsItsSize) {
  constexpr int size = 20'000;
  Random random(0);
  const std::vector<int> nodes = shuffled_nodes(size, random);
  std::vector<Dependence> arcs;
  for (int step = 0; step < size; ++step) {
    arcs.push_back({nodes[step], nodes[(step + 1) % size], random.between(0, 13), 1});
  }
  const Digraph graph(size, arcs);
  PathFinder finder(graph);
  for (const Time ii : {0, 6, 7}) {
    std::vector<Time> times(size);
    EXPECT_EQ(finder.raise(times, ii), ii == 7);
    EXPECT_LT(finder.take_work(), 200 * size) << ii;
  }
  finder.from(0, 7, Direction::backward);
  EXPECT_LT(finder.take_work(), 200 * size);
}

}  // namespace
}  // namespace loopfold::graph
