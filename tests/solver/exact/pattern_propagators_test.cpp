// Each propagator of the pairs that share a slot, against all the solutions of tiny instances.
#include <gtest/gtest.h>

#include "solver/engines/exact/patterns/partition.hpp"
#include "solver/engines/exact/patterns/sharing.hpp"
#include "tiny_slots.hpp"

namespace loopfold::exact {
namespace {

using search::Solution;
using testing::check_explanations;

// The slot variables, and a Boolean for each pair of the patterns.
struct Pairs : Slots {
  Pairs(const Tiny& source, Patterns listed)
      : Slots(source),
        tiny(source),
        patterns(std::move(listed)),
        pairs{solver.add_booleans(count(patterns.pairs))} {}

  [[nodiscard]] bool shares(int pair, const std::vector<Time>& times) const {
    const auto [first, second] = patterns.pairs[pair];
    return tiny.slot_of(times[patterns.tasks[first]] - times[patterns.tasks[second]]) == 0;
  }

  [[nodiscard]] std::vector<Solution> with_pairs(const std::vector<Assignment>& assignments) const {
    std::vector<Solution> all = solutions(assignments);
    for (int index = 0; index < count(all); ++index) {
      for (int pair = 0; pair < pairs.size(); ++pair) {
        all[index].set(pairs.together(pair), shares(pair, assignments[index].times));
      }
    }
    return all;
  }

  /// On the trail: the pairs whose Boolean has this value though their slots say otherwise.
  [[nodiscard]] int count_wrong(bool together) const {
    int wrong = 0;
    for (int pair = 0; pair < pairs.size(); ++pair) {
      wrong += solver.trail().is_true(pairs.together(pair)) == together &&
                       shares(pair, variables.read().times) != together
                   ? 1
                   : 0;
    }
    return wrong;
  }

  const Tiny& tiny;
  Patterns patterns;
  PairVariables pairs;
};

// Of four tasks, all pairs but that of the first two.
Patterns five_pairs() { return {{0, 1, 2, 3}, {{0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}}, {}, {}}; }

TEST(Sharing, APairHoldsExactlyInOneSlot) {
  std::int64_t checked = 0;
  for (int seed = 0; seed < 60; ++seed) {
    const Tiny tiny(seed, 4, 3 + seed % 3, 4);
    const auto strangers_are_apart = [&](const Assignment& assignment) {
      return tiny.slot_of(assignment.times[0] - assignment.times[1]) != 0;
    };
    Pairs model(tiny, five_pairs());
    model.solver.add_propagator<Sharing>(model.variables.grid(), model.channel, model.patterns,
                                         model.pairs);
    check_explanations(model.solver, model.with_pairs(tiny.all(strangers_are_apart)), seed, [&] {
      return model.count_wrong(true) + model.count_wrong(false) == 0 &&
             strangers_are_apart(model.variables.read());
    });
    checked += model.solver.audit()->checked(1);
  }
  EXPECT_GT(checked, 1000);
}

TEST(Partition, DecidesOnlyPairsThatEveryPackingAgreesOn) {
  std::int64_t checked = 0;
  for (int seed = 0; seed < 100; ++seed) {
    Tiny tiny(seed, 7, 3, 2);
    for (Operation& task : tiny.tasks.operations) {
      task.uses = {{0, tiny.random.between(2, 6)}};
    }
    tiny.add_tight_resource();
    tiny.tasks.resources[0].capacity += seed % 2;
    Budget budget;
    const Workload workload{tiny.tasks, {}, {}, {}, 0};
    Pairs model(tiny, list_patterns(workload, tiny.matrix, budget).value());
    model.solver.add_propagator<Partition>(tiny.matrix, model.patterns, model.pairs, seed);
    check_explanations(model.solver, model.with_pairs(tiny.all_that_fit()), seed);
    checked += model.solver.audit()->checked(1);
  }
  EXPECT_GT(checked, 1000);
}

}  // namespace
}  // namespace loopfold::exact
