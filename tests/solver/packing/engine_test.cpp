#include "solver/engines/packing/engine.hpp"

#include <gtest/gtest.h>

#include "loopfold/generate.hpp"
#include "loopfold/solve.hpp"
#include "solver/driver/call.hpp"
#include "support/alone.hpp"
#include "support/enumerate.hpp"
#include "support/random_problem.hpp"

namespace loopfold::packing {
namespace {

Problem awkward_loop(int operations, std::uint64_t seed, std::int64_t capacity = 10) {
  const Problem loop = generate({.operations = operations, .seed = seed, .recurrence_percent = 25});
  return redraw_demands(loop,
                        {.capacity = capacity, .max_demand = capacity * 6 / 10, .seed = seed});
}

// False if the loop is not of its kind.
bool pack_alone(solving::Call& call, int turns, std::int64_t ticks) {
  const Task task = call.task();
  if (task.incumbent.closed() || items_to_pack(task, call.loop()) == 0) {
    return false;
  }
  testing::run_alone(call, make_engine(task, call.loop(), 1), turns, ticks);
  return true;
}

TEST(Packing, MostlyReachesTheLeastIIOfTinyLoops) {
  int packed = 0;
  int optimal = 0;
  for (int seed = 0; seed < 500; ++seed) {
    const Problem problem =
        testing::random_problem(seed, {.zero_circuits = true, .max_operations = 6});
    const Options options{.effort = 100};
    solving::Call call(problem, options);
    if (pack_alone(call, 4, 10'000)) {
      ++packed;
      optimal +=
          call.task().incumbent.ii() == testing::enumerate(problem, Objective::none).ii ? 1 : 0;
    }
  }
  EXPECT_GT(packed, 100);
  EXPECT_GT(10 * optimal, 8 * packed);
}

TEST(Packing, BeatsListSchedulingOnAwkwardDemandsOfAnyScale) {
  for (int seed = 0; seed < 6; ++seed) {
    const Problem problem = awkward_loop(150, seed, seed % 2 == 0 ? 10 : 1'000'000);
    const Options options{.effort = 1000};
    solving::Call call(problem, options);
    ASSERT_TRUE(pack_alone(call, 6, 1'000'000));
    EXPECT_LT(call.task().incumbent.ii(), solve(problem, {.method = Method::ims}).schedule->ii);
  }
}

// Each tiny amount is rounded up, and a ring of latency 0 puts them all in one bin.
TEST(Packing, OffersNothingOnceABinOverflows) {
  constexpr int ring = 34'000;
  Problem problem{.resources = {{"r", 1'000'000}}};
  for (int op = 0; op < ring + 5; ++op) {
    problem.add_operation(
        {.name = "o" + std::to_string(op), .uses = {{0, op < ring ? 1 : 600'000}}});
    if (op < ring) {
      problem.add_dependence({op, (op + 1) % ring, 0});
    }
  }
  const Options options{.effort = 1000};
  solving::Call call(problem, options);
  ASSERT_TRUE(pack_alone(call, 1, 1'000'000));
  EXPECT_GE(call.task().incumbent.ii(), 5);
}

// With a slot cut out of them, this loop's recurrences overfill bins that no exchange relieves.
TEST(Packing, KeepsRecurrencesApartWhileItDropsBins) {
  const Problem problem = redraw_demands(generate({.operations = 1000, .seed = 6}),
                                         {.capacity = 10, .max_demand = 7, .seed = 6});
  const Result result = solve(problem, {.objective = Objective::none, .effort = 1500});
  ASSERT_TRUE(result.schedule);
  EXPECT_LT(result.schedule.value().ii, 470);
}

TEST(Packing, ShortensItsScheduleAtTheSameII) {
  const Problem problem = awkward_loop(150, 1);
  const Options options{.effort = 1000};
  solving::Call call(problem, options);
  const Incumbent& incumbent = call.task().incumbent;
  const auto engine = make_engine(call.task(), call.loop(), 1);
  engine->attempt({incumbent.ii_lower_bound()}, better_ii, 2'000'000);
  const Time ii = incumbent.ii();
  const Time length = incumbent.value();
  engine->attempt({ii, Objective::length, length - length / 5}, better_objective, 20'000'000);
  EXPECT_EQ(incumbent.ii(), ii);
  EXPECT_LT(incumbent.value(), length);
}

}  // namespace
}  // namespace loopfold::packing
