#include "loopfold/generate.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <string>

#include "io/listing/st200.hpp"
#include "loopfold/error.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/verify.hpp"

namespace loopfold {
namespace {

std::uint64_t fingerprint(const Problem& problem) {
  std::uint64_t hash = 0;
  const auto mix = [&](std::int64_t value) { hash = hash * 1'000'003 + value; };
  for (const Operation& operation : problem.operations) {
    for (const Use& use : operation.uses) {
      mix(use.resource);
      mix(use.amount);
    }
  }
  for (const Dependence& dependence : problem.dependences) {
    for (const Time value :
         {Time{dependence.from}, Time{dependence.to}, dependence.latency, dependence.distance}) {
      mix(value);
    }
  }
  return hash;
}

TEST(Generate, EverySizeIsValidAndHasASchedule) {
  for (int size = 1; size <= 80; ++size) {
    const Problem problem = generate({.operations = size, .seed = 7U * size});
    ASSERT_EQ(problem.operations.size(), size);
    const Result result = solve(problem, {.method = Method::ims});
    ASSERT_TRUE(result.schedule) << size;
    EXPECT_TRUE(verify(problem, result).ok()) << size;
  }
}

// Published benchmarks name a size and a seed, so these must hold on every platform and release.
TEST(Generate, ASeedAlwaysGivesTheSameLoop) {
  const Problem problem = generate({.operations = 200, .seed = 1});
  EXPECT_EQ(fingerprint(problem), 322857266753665945U);
  EXPECT_EQ(fingerprint(redraw_demands(problem, {.seed = 2})), 6319068420613126921U);
  EXPECT_NE(fingerprint(generate({.operations = 200, .seed = 2})), fingerprint(problem));
}

TEST(Generate, UsesAllClassesOfTheMachineAndNoOthers) {
  const Problem problem = generate({.operations = 2000});
  EXPECT_EQ(problem.resources, st200::resources());
  std::set<std::string_view> seen;
  for (const Operation& operation : problem.operations) {
    const auto* type = std::ranges::find(st200::classes, operation.uses, st200::uses);
    ASSERT_NE(type, st200::classes.end()) << operation.name;
    seen.insert(type->name);
  }
  EXPECT_EQ(seen.size(), st200::classes.size());
}

TEST(Generate, RecurrencesFollowTheOption) {
  const auto recurrence_bound = [](int percent) {
    const Problem problem = generate({.operations = 300, .recurrence_percent = percent});
    return bound(problem, BoundMethod::mii).bounds.recurrence;
  };
  EXPECT_EQ(recurrence_bound(0), 1);
  EXPECT_GT(recurrence_bound(8), 3);
  EXPECT_GT(recurrence_bound(100), recurrence_bound(8));
}

TEST(Generate, RefusesOptionsOutOfRange) {
  EXPECT_THROW(generate({.operations = 0}), Error);
  EXPECT_THROW(generate({.operations = 1'000'001}), Error);
  EXPECT_THROW(generate({.recurrence_percent = 101}), Error);
}

TEST(RedrawDemands, KeepsTheGraphAndCoversTheRange) {
  Problem problem = generate({.operations = 50});
  problem.add_operation({.name = "free"});
  const Problem redrawn =
      redraw_demands(problem, {.capacity = 9, .min_demand = 2, .max_demand = 5});
  EXPECT_EQ(redrawn.dependences, problem.dependences);
  EXPECT_EQ(redrawn.resources[3], (Resource{"mem", 9}));
  EXPECT_TRUE(redrawn.operations.back().uses.empty());
  std::set<std::int64_t> amounts;
  for (int op = 0; op < 50; ++op) {
    ASSERT_EQ(redrawn.operations[op].uses.size(), problem.resources.size());
    for (const Use& use : redrawn.operations[op].uses) {
      amounts.insert(use.amount);
    }
  }
  EXPECT_EQ(amounts, (std::set<std::int64_t>{2, 3, 4, 5}));
}

TEST(RedrawDemands, RefusesWhatCouldNotBeScheduled) {
  const Problem problem = generate();
  EXPECT_THROW(redraw_demands(problem, {.capacity = 5, .max_demand = 6}), Error);
  EXPECT_THROW(redraw_demands(problem, {.min_demand = 4, .max_demand = 3}), Error);
  EXPECT_THROW(redraw_demands(Problem{.operations = {{.name = "a"}}}), Error);
}

}  // namespace
}  // namespace loopfold
