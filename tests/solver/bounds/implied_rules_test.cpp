// What is concluded from the reservation tables alone, against every schedule of tiny loops.
#include <gtest/gtest.h>

#include <functional>

#include "loopfold/generate.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/verify.hpp"
#include "solver/bounds/dominance.hpp"
#include "solver/bounds/packing_scaling.hpp"
#include "support/describe.hpp"
#include "support/processor_problem.hpp"

namespace loopfold::bounds {
namespace {

Problem tables_only(std::uint64_t seed) {
  Problem problem = testing::processor_problem(seed, 3);
  problem.dependences.clear();
  problem.limits = {};
  return problem;
}

void each_placement(const Problem& problem, Schedule& schedule, const std::function<void()>& visit,
                    int op = 0) {
  if (op == count(problem.operations)) {
    visit();
    return;
  }
  for (int mode = 0; mode < std::max(count(problem.operations[op].alternatives), 1); ++mode) {
    for (Time slot = 0; slot < (op == 0 ? 1 : schedule.ii); ++slot) {
      schedule.starts[op] = slot;
      schedule.alternatives[op] = mode;
      each_placement(problem, schedule, visit, op + 1);
    }
  }
}

TEST(ImpliedRules, ADominatedResourceForbidsNothingMore) {
  int dropped = 0;
  for (int seed = 0; seed < 150; ++seed) {
    const Problem problem = tables_only(seed);
    Problem relaxed = problem;
    const std::vector<bool> dominated = dominated_resources(problem);
    for (int resource = 0; resource < count(dominated); ++resource) {
      relaxed.resources[resource].capacity += dominated[resource] ? 100 : 0;
    }
    dropped += dominated.front() ? 1 : 0;
    Schedule schedule{2, {0, 0, 0}, {0, 0, 0}};
    each_placement(problem, schedule, [&] {
      ASSERT_EQ(verify(relaxed, schedule).ok(), verify(problem, schedule).ok())
          << testing::describe(problem);
    });
  }
  EXPECT_GT(dropped, 5);
}

TEST(PackingScaling, ComesWithinAPercentOfColumnGeneration) {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    const Problem problem =
        redraw_demands(generate({.operations = 50, .seed = seed}), {.max_demand = 7, .seed = seed});
    Knapsack knapsack{.capacities = capacities(problem)};
    std::vector<std::int64_t> needed;
    for (const DemandType& type : demand_types(problem)) {
      needed.push_back(1 + count(needed) % 3);
      knapsack.items.push_back({type.demand, needed.back()});
    }
    Budget budget;
    const std::optional<Weighting> scaled = scale_weights(knapsack, budget);
    ASSERT_TRUE(scaled);
    EXPECT_EQ(best_packing(knapsack, scaled->weights, budget)->value, scaled->slot_capacity);
    PackingProgram program(knapsack, needed, budget);
    program.pack_greedily();
    const Weighting exact = program.solve();
    EXPECT_GT(100 * scaled->total * exact.slot_capacity, 99 * exact.total * scaled->slot_capacity);
  }
}

TEST(PackingScaling, GivesALargeLoopACertificateThatTheVerifierChecks) {
  const Problem problem = redraw_demands(generate({.operations = 200}), {.max_demand = 7});
  const Result result = solve(problem, {.objective = Objective::none, .effort = 200});
  ASSERT_EQ(result.certificate->kind, Certificate::Kind::packing);
  EXPECT_GT(result.certificate->ii_bound, result.bounds.resource);
  const Verification check = verify(problem, result);
  EXPECT_TRUE(check.ok() && check.unchecked.empty());
}

}  // namespace
}  // namespace loopfold::bounds
