#include "solver/engines/breakout/breakout.hpp"

#include <gtest/gtest.h>

#include "loopfold/generate.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/verify.hpp"
#include "solver/core/metrics.hpp"
#include "solver/driver/call.hpp"
#include "solver/engines/breakout/engine.hpp"
#include "support/alone.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"
#include "support/processor_problem.hpp"
#include "support/random_problem.hpp"
#include "thesis/paths/paths.hpp"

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
    const Supernodes supernodes(loop, {true, true});
    const auto starts = graph::earliest_starts(problem, ii);
    if (!starts) {
      continue;
    }
    State state(supernodes, supernodes.merge({ii, *starts, std::vector<int>(12)}),
                all_objectives[seed % 6]);
    state.limit_sum(seed % 40);
    Random random(seed);
    Pricing pricing(state, random);
    for (int round = 0; round < 40; ++round) {
      state.penalties().raise(random.below(state.penalties().size()));
      Cheapest cheapest;
      pricing.consider_moves(random.below(supernodes.size()), 1 + random.below(12), cheapest);
      if (cheapest.move.node >= 0) {
        ASSERT_EQ(state.apply(cheapest.move), cheapest.move.price) << describe(problem);
        ++priced;
      }
    }
  }
  EXPECT_GT(priced, 5000);
}

void search_alone(solving::Call& call, int turns, std::int64_t ticks) {
  const auto registers = std::make_shared<bounds::RegisterBounds>(call.task(), call.loop());
  testing::run_alone(call, make_engine(call.task(), call.loop(), registers, 1), turns, ticks);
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
    search_alone(call, 14, 3000);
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
