#include "thesis/retiming/retiming.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "loopfold/generate.hpp"
#include "solver/core/random.hpp"
#include "thesis/paths/paths.hpp"

namespace loopfold::retiming {
namespace {

constexpr std::array all_kinds = {Retiming::gs, Retiming::clock, Retiming::edges, Retiming::hd};

bool is_legal(const Problem& problem, const Stages& stages) {
  return std::ranges::min(stages) >= 0 &&
         std::ranges::all_of(problem.dependences, [&](const Dependence& dependence) {
           return retimed_distance(dependence, stages) >= 0;
         });
}

/// The clock period and the number of dependences at distance 0.
std::pair<Time, int> measure(const Problem& problem, const Stages& stages) {
  std::vector<Dependence> kernel = problem.dependences;
  std::erase_if(kernel, [&](const Dependence& arc) { return retimed_distance(arc, stages) > 0; });
  std::vector<Time> arrivals(stages.size());
  for (bool changed = true; std::exchange(changed, false);) {
    for (const Dependence& arc : kernel) {
      if (arrivals[arc.from] + arc.latency > arrivals[arc.to]) {
        arrivals[arc.to] = arrivals[arc.from] + arc.latency;
        changed = true;
      }
    }
  }
  return {std::ranges::max(arrivals), count(kernel)};
}

Problem graph_of(int size, std::vector<Dependence> dependences) {
  return {.operations = std::vector<Operation>(size), .dependences = std::move(dependences)};
}

Problem random_graph(Random& random) {
  while (true) {
    const int size = 2 + random.below(4);
    std::vector<Dependence> dependences(random.between(size - 1, 2 * size + 2));
    for (Dependence& arc : dependences) {
      arc = {random.below(size), random.below(size), random.between(-2, 5)};
      arc.distance = random.percent(arc.from < arc.to ? 85 : 15) ? 0 : random.between(1, 2);
    }
    if (Problem problem = graph_of(size, dependences); graph::earliest_starts(problem, 1000)) {
      return problem;
    }
  }
}

struct Optima {
  std::pair<Time, int> period_then_edges = {infinity, 0};
  int edges = 1000;
};

/// An empty stage can be closed up, so there need be no more stages than operations.
Optima enumerate_retimings(const Problem& problem, std::int64_t max_stages) {
  Optima optima;
  Stages stages(problem.operations.size());
  const std::int64_t base = std::min<std::int64_t>(max_stages, count(stages));
  for (int carry = 0; carry < count(stages);) {
    if (is_legal(problem, stages)) {
      const auto measured = measure(problem, stages);
      optima = {std::min(optima.period_then_edges, measured),
                std::min(optima.edges, measured.second)};
    }
    for (carry = 0; carry < count(stages) && ++stages[carry] == base; ++carry) {
      stages[carry] = 0;
    }
  }
  return optima;
}

Stages retime_fully(const Problem& problem, Retiming kind, std::int64_t max_stages = infinity) {
  Budget budget;
  return retime(problem, kind, max_stages, budget);
}

TEST(Retiming, EachIsLegalAndReachesTheOptimumItClaims) {
  Random random(1);
  int conflicts = 0;
  for (int round = 0; round < 2500; ++round) {
    SCOPED_TRACE(round);
    const Problem problem = random_graph(random);
    const std::int64_t cap = random.percent(60) ? infinity : random.between(1, 3);
    for (const Retiming kind : all_kinds) {
      const Stages stages = retime_fully(problem, kind, cap);
      ASSERT_TRUE(is_legal(problem, stages));
      ASSERT_LT(std::ranges::max(stages), cap);
    }
    const auto of = [&](Retiming kind) {
      return measure(problem, retime_fully(problem, kind, cap));
    };
    const Optima optima = enumerate_retimings(problem, cap);
    ASSERT_EQ(of(Retiming::clock).first, optima.period_then_edges.first);
    ASSERT_EQ(of(Retiming::edges).second, optima.edges);
    ASSERT_EQ(of(Retiming::hd), optima.period_then_edges);
    conflicts += optima.edges < optima.period_then_edges.second ? 1 : 0;
  }
  EXPECT_GT(conflicts, 20) << "the two aims must often differ for this to test hd";
}

TEST(Retiming, GsTakesTheStagesOfTheEarliestSchedule) {
  // The recurrence bound is 4, and the earliest starts are 0, 3, 7 and 9.
  const Problem loop = graph_of(4, {{0, 1, 3}, {1, 2, 4}, {2, 0, 1, 2}, {2, 3, 2}});
  EXPECT_EQ(retime_fully(loop, Retiming::gs), (Stages{0, 0, 1, 2}));
  EXPECT_EQ(retime_fully(graph_of(3, {{0, 1, 3}, {1, 2, 0}}), Retiming::gs), (Stages{0, 3, 3}));
  EXPECT_EQ(retime_fully(graph_of(3, {{0, 1, 3}, {1, 2, -2}}), Retiming::gs), (Stages{0, 3, 3}));
}

TEST(Retiming, StaysLegalWheneverTheBudgetEnds) {
  const Problem problem = generate({.operations = 60, .recurrence_percent = 50});
  for (const Retiming kind : all_kinds) {
    for (std::int64_t ticks = 1; ticks < 1'000'000; ticks *= 2) {
      Budget whole;
      Budget part = whole.part(ticks);
      EXPECT_TRUE(is_legal(problem, retime(problem, kind, infinity, part))) << ticks;
    }
  }
}

Problem ring_of(int size, Time latency, std::int64_t distance) {
  std::vector<Dependence> ring(size);
  for (int op = 0; op < size; ++op) {
    ring[op] = {op, (op + 1) % size, latency, op + 1 == size ? distance : 0};
  }
  return graph_of(size, ring);
}

TEST(Retiming, FallsBackOnTheClockPeriodWhereTheSimplexCouldNotBeStopped) {
  const Problem problem = ring_of(100'000, 1, 50'000);
  for (const Retiming kind : {Retiming::edges, Retiming::hd}) {
    EXPECT_EQ(retime_fully(problem, kind), retime_fully(problem, Retiming::clock));
  }
}

TEST(Retiming, SpreadsTheDistanceOfALongRingEvenly) {
  constexpr int size = 3000;
  constexpr Time latency = 1'000'000'000;
  const Problem problem = ring_of(size, latency, 100);
  EXPECT_EQ(measure(problem, retime_fully(problem, Retiming::hd)),
            std::pair(29 * latency, size - 100));
}

TEST(Retiming, StretchesOnlyOffCircuitsAndWithinTheLimit) {
  const Problem problem = graph_of(3, {{0, 1, 5}, {1, 0, 1, 3}, {1, 2, 7}});
  Budget budget;
  EXPECT_EQ(stretched(problem, {0, 1, 2}, 2, infinity, budget), (Stages{0, 1, 5}));
  EXPECT_EQ(stretched(problem, {0, 1, 2}, 2, 5, budget), (Stages{0, 1, 2}));
}

}  // namespace
}  // namespace loopfold::retiming
