#include <gtest/gtest.h>

#include "loopfold/generate.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/verify.hpp"
#include "solver/breakout/local_search.hpp"
#include "solver/core/metrics.hpp"
#include "solver/graph/paths.hpp"
#include "solver/portfolio/call.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"
#include "support/processor_problem.hpp"
#include "support/random_problem.hpp"

namespace loopfold::breakout {
namespace {

using testing::describe;

constexpr std::array all_objectives{Objective::length,    Objective::weighted, Objective::registers,
                                    Objective::lifetimes, Objective::stalls,   Objective::none};

TEST(Pricing, ForetellsWhatAMoveCosts) {
  int priced = 0;
  for (int seed = 0; seed < 300; ++seed) {
    const Problem problem = testing::processor_problem(seed, 12);
    const Time ii = 3 + seed % 7;
    const Loop loop(problem);
    const Bundles bundles(loop, {true, true});
    const auto starts = graph::earliest_starts(problem, ii);
    if (!starts) {
      continue;
    }
    Draft draft(bundles, bundles.merge({ii, *starts, std::vector<int>(12)}),
                all_objectives[seed % 6]);
    draft.limit_sum(seed % 40);
    Random random(seed);
    Pricing pricing(draft, random);
    for (int round = 0; round < 40; ++round) {
      draft.penalties().raise(random.below(draft.penalties().size()));
      Cheapest cheapest;
      pricing.consider_moves(random.below(bundles.size()), 1 + random.below(12), cheapest);
      if (cheapest.move.bundle >= 0) {
        ASSERT_EQ(draft.apply(cheapest.move), cheapest.move.price) << describe(problem);
        ++priced;
      }
    }
  }
  EXPECT_GT(priced, 5000);
}

// Alone, so that no other method replaces a bad schedule before it is seen.
void search_alone(solving::Call& call, int turns, std::int64_t ticks) {
  const Task task = call.task();
  bounds::RegisterBounds registers(task, call.loop());
  LocalSearch search(task, call.loop(), registers, 1);
  for (int turn = 0; turn < turns && !task.incumbent.closed(); ++turn) {
    search.try_least_ii(ticks);
    search.lower_ii(ticks);
    search.lower_objective(ticks);
    const std::optional<Schedule> schedule = task.incumbent.schedule();
    ASSERT_TRUE(!schedule || verify(call.stated(), *schedule).ok()) << describe(call.stated());
  }
}

TEST(LocalSearch, OffersOnlyValidSchedulesAndNearlyAlwaysReachesTheOptimum) {
  int feasible = 0;
  int optimal = 0;
  for (int seed = 0; seed < 1200; ++seed) {
    const Problem problem =
        seed % 2 == 0 ? testing::random_problem(
                            seed, seed % 4 == 0 ? testing::all_features : testing::all_rules)
                      : testing::processor_problem(seed, 4);
    const Options options{.objective = all_objectives[seed / 2 % 6], .effort = 1000};
    solving::Call call(problem, options);
    search_alone(call, 6, 20'000);
    const testing::Optimum optimum = testing::enumerate(problem, options.objective);
    const Incumbent& found = call.task().incumbent;
    feasible += optimum.feasible() ? 1 : 0;
    optimal += optimum.ii == found.ii() && optimum.objective_value == found.value() ? 1 : 0;
  }
  EXPECT_GT(100 * optimal, 95 * feasible);
}

TEST(LocalSearch, NeedsFewerRegistersThanListScheduling) {
  const Problem problem = generate({.operations = 60});
  const Result listed = solve(problem, {.method = Method::ims, .objective = Objective::registers});
  const Options options{.objective = Objective::registers, .effort = 1000};
  solving::Call call(problem, options);
  call.task().incumbent.offer(*listed.schedule);
  search_alone(call, 4, 500'000);
  EXPECT_LT(call.task().incumbent.value(), listed.objective_value);
}

}  // namespace
}  // namespace loopfold::breakout
