#include <gtest/gtest.h>

#include "loopfold/verify.hpp"
#include "solver/core/footprint.hpp"
#include "solver/heuristics/polish.hpp"
#include "solver/heuristics/reservation_table.hpp"
#include "solver/portfolio/call.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"
#include "support/random_problem.hpp"

namespace loopfold::heuristics {
namespace {

// Long enough kernels and walks that the memory of crowded stretches is used.
TEST(ReservationTable, FindsRoomExactlyWhereACountBySlotDoes) {
  constexpr Time ii = 900;
  const Problem problem{.resources = {{"a", 2}, {"b", 1}}};
  const std::vector<std::vector<Use>> tables{
      {{0}}, {{1}}, {{0, 2}, {1, 1, 1}}, {{0, 1, 0, 3}}, {{0}, {1, 1, 2, 2}}};
  std::vector<std::vector<std::int64_t>> loads(2, std::vector<std::int64_t>(ii));
  const auto change = [&](const std::vector<Use>& uses, Time start, int sign) {
    bool fits = true;
    for (const auto& [resource, amount, offset, cycles] : uses) {
      for (Time time = start + offset; time < start + offset + cycles; ++time) {
        loads[resource][time % ii] += sign * amount;
        fits = fits && loads[resource][time % ii] <= problem.resources[resource].capacity;
      }
    }
    return fits;
  };
  Random random(1);
  ReservationTable table(problem, ii);
  std::vector<std::pair<int, Time>> placed;
  int refusals = 0;
  for (int step = 0; step < 2500; ++step) {
    const int kind = random.below(count(tables));
    const Time earliest = random.between(0, random.percent(80) ? 20 : 3 * ii);
    if (const Time start = table.first_fit(tables[kind], earliest); start < infinity) {
      ASSERT_TRUE(start >= earliest && start < earliest + ii && change(tables[kind], start, 1));
      table.reserve(tables[kind], start);
      placed.emplace_back(kind, start);
      continue;
    }
    ++refusals;
    for (Time slot = 0; slot < ii; ++slot) {
      ASSERT_FALSE(change(tables[kind], slot, 1));
      change(tables[kind], slot, -1);
    }
    std::swap(placed[random.below(count(placed))], placed.back());
    table.release(tables[placed.back().first], placed.back().second);
    change(tables[placed.back().first], placed.back().second, -1);
    placed.pop_back();
  }
  EXPECT_GT(refusals, 100);
}

TEST(Footprints, FoldATableThatIsLongerThanTheII) {
  const Problem problem{.resources = {{"unit", 2}},
                        .operations = {{.name = "a", .uses = {{0, 1, 2, 5}}}}};
  const Footprints at_three(problem, 3);
  EXPECT_TRUE(std::ranges::equal(at_three.of(0, 0),
                                 std::vector<Use>{{0, 2, 0, 1}, {0, 1, 1, 1}, {0, 2, 2, 1}}));
  EXPECT_TRUE(at_three.fits_alone(0, 0));
  EXPECT_FALSE(Footprints(problem, 2).fits_alone(0, 0));
}

// Alone, so that no other method replaces a bad schedule before it is seen.
TEST(Polisher, OffersOnlyValidSchedulesAndMostlyReachesTheOptimum) {
  int feasible = 0;
  int optimal = 0;
  for (int seed = 0; seed < 400; ++seed) {
    const Problem problem = testing::random_problem(seed, testing::all_features);
    const Options options{.objective = testing::random_objective(seed), .effort = 1000};
    solving::Call call(problem, options);
    const Task task = call.task();
    Polisher polisher(task, call.graph(), seed);
    for (int round = 0; round < 12 && !task.incumbent.closed(); ++round) {
      polisher.run_round();
      const std::optional<Schedule> schedule = task.incumbent.schedule();
      ASSERT_TRUE(!schedule || verify(problem, *schedule).ok()) << testing::describe(problem);
    }
    const testing::Optimum optimum = testing::enumerate(problem, options.objective);
    feasible += optimum.feasible() ? 1 : 0;
    optimal +=
        optimum.ii == task.incumbent.ii() && optimum.objective_value == task.incumbent.value() ? 1
                                                                                               : 0;
  }
  EXPECT_GT(2 * optimal, feasible);
}

}  // namespace
}  // namespace loopfold::heuristics
