// The verifier on schedules, one rule at a time.
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "loopfold/error.hpp"
#include "loopfold/verify.hpp"
#include "solver/core/random.hpp"
#include "solver/model/sentences.hpp"
#include "support/random_problem.hpp"

namespace loopfold::testing {
namespace {

Sentences broken(const Problem& problem, const Schedule& schedule) {
  return verify(problem, schedule).violations;
}

Problem two_operations(std::vector<Use> first = {}, std::vector<Use> second = {}) {
  return {.resources = {{"r"}, {"s"}},
          .operations = {{.name = "a", .uses = std::move(first)},
                         {.name = "b", .uses = std::move(second)}}};
}

TEST(Rules, Dependence) {
  Problem problem = two_operations();
  problem.dependences = {{0, 1, 3}, {1, 0, 2, 1}};
  EXPECT_EQ(broken(problem, {5, {0, 3}}), Sentences{});
  EXPECT_EQ(broken(problem, {5, {0, 2}}),
            Sentences{"dependence 'a' -> 'b' (latency 3, distance 0) is broken by 1 cycle: they "
                      "start at 0 and 2, and the II is 5"});
  EXPECT_TRUE(mentions(broken(problem, {5, {0, 4}}), "'b' -> 'a'"));
  EXPECT_EQ(broken(problem, {3, {0, 2}}).size(), 2U);
}

TEST(Rules, NegativeLatencyAndSelfDependence) {
  Problem problem = two_operations();
  problem.dependences = {{0, 1, -2}, {1, 1, 5, 2}};
  EXPECT_EQ(broken(problem, {3, {2, 0}}), Sentences{});
  EXPECT_TRUE(mentions(broken(problem, {3, {3, 0}}), "'a' -> 'b'"));
  EXPECT_TRUE(mentions(broken(problem, {2, {2, 0}}), "'b' -> 'b'"));
}

TEST(Rules, ResourcesAreSharedAcrossStages) {
  const Problem problem = two_operations({{0}}, {{0}});
  EXPECT_EQ(broken(problem, {2, {0, 3}}), Sentences{});
  EXPECT_EQ(broken(problem, {2, {0, 4}}),
            Sentences{"resource 'r' is over its capacity of 1 in slot 0: 2 held by 'a', 'b'"});
}

TEST(Rules, AHoldWrapsRoundTheKernel) {
  const Problem problem = two_operations({{.cycles = 2}}, {{.offset = 1, .cycles = 3}});
  EXPECT_EQ(broken(problem, {5, {0, 1}}), Sentences{});
  EXPECT_TRUE(mentions(broken(problem, {5, {0, 2}}), "in slot 0: 2"));
  EXPECT_TRUE(mentions(broken(problem, {5, {0, 3}}), "in slots 0 to 1: 2"));
}

TEST(Rules, AnOperationCollidesWithItsLaterIterations) {
  EXPECT_TRUE(mentions(broken(two_operations({{.cycles = 7}}), {3, {0, 0}}), "0: 3 held by 'a'"));
  const Problem table = two_operations({{0}, {.offset = 3}});
  EXPECT_EQ(broken(table, {2, {0, 0}}), Sentences{});
  EXPECT_TRUE(mentions(broken(table, {3, {0, 0}}), "slot 0: 2 held by 'a'"));
}

TEST(Rules, Alternatives) {
  Problem problem = two_operations({{0}});
  problem.operations[1].alternatives = {{{0}}, {{1}}, {}};
  EXPECT_TRUE(mentions(broken(problem, {1, {0, 0}, {0, 0}}), "resource 'r'"));
  EXPECT_EQ(broken(problem, {1, {0, 0}, {0, 1}}), Sentences{});
  EXPECT_EQ(broken(problem, {1, {0, 0}, {0, 2}}), Sentences{});
  EXPECT_EQ(broken(problem, {1, {0, 0}, {1, 3}}),
            (Sentences{"operation 'a' has no alternative 1: it has 0",
                       "operation 'b' has no alternative 3: it has 3"}));
  EXPECT_TRUE(mentions(broken(problem, {1, {0, 0}, {0, -1}}), "no alternative -1"));
  EXPECT_TRUE(mentions(broken(problem, {1, {0, 0}}), "chooses none"));
}

TEST(Rules, AValueIsLiveUpToItsLastDataReader) {
  Problem problem = two_operations();
  problem.register_files = {{"gpr", 4}};
  problem.operations[0].result = Value{0, 2};
  problem.dependences = {{0, 1, 1}, {0, 1, 0, 9, DependenceKind::order}};
  EXPECT_EQ(broken(problem, {2, {0, 4}}), Sentences{});
  EXPECT_EQ(broken(problem, {2, {0, 5}}),
            Sentences{"register file 'gpr' is over its capacity of 4 in slot 0: 6 held by 'a'"});
  problem.dependences.push_back({0, 0, 0, 3});
  EXPECT_TRUE(mentions(broken(problem, {2, {0, 1}}), "slots 0 to 1: 6"));
}

TEST(Rules, LimitsCountFromTheEarliestStart) {
  Problem problem = two_operations();
  problem.limits = {.min_ii = 2, .max_ii = 3, .max_stages = 2, .max_length = 5};
  for (const Time shift : {0, 7, -8}) {
    EXPECT_EQ(broken(problem, {3, {shift, shift + 4}}), Sentences{});
    EXPECT_EQ(broken(problem, {3, {shift, shift + 5}}),
              Sentences{"the length is 6, above the problem's max_length of 5"});
    EXPECT_EQ(broken(problem, {2, {shift, shift + 4}}),
              Sentences{"the stage count is 3, above the problem's max_stages of 2"});
  }
  EXPECT_TRUE(mentions(broken(problem, {1, {0, 0}}), "below the problem's min_ii of 2"));
  EXPECT_TRUE(mentions(broken(problem, {4, {0, 0}}), "above the problem's max_ii of 3"));
}

TEST(Rules, SlotsAreThoseOfTheStartsAsGiven) {
  EXPECT_TRUE(mentions(broken(two_operations({{0}}, {{0}}), {4, {-1, 7}}), "in slot 3:"));
}

TEST(Rules, MalformedSchedules) {
  const Problem problem = two_operations();
  EXPECT_EQ(broken(problem, {0, {0, 0}}), Sentences{"the II must be at least 1, not 0"});
  EXPECT_EQ(broken(problem, {1, {0, 0, 0}}),
            Sentences{"the schedule has 3 starts for 2 operations"});
  EXPECT_TRUE(mentions(broken(problem, {1, {0, 0}, {0, 0, 0}}), "3 alternatives for 2"));
  EXPECT_EQ(broken(Problem{}, {1}), Sentences{});
  EXPECT_THROW(verify(two_operations({{5}}), Schedule{1, {0, 0}}), Error);
}

TEST(Rules, ExtremeNumbersDoNotOverflow) {
  constexpr Time most = std::numeric_limits<Time>::max();
  constexpr Time billion = 1'000'000'000;
  Problem problem = two_operations({{.offset = billion, .cycles = billion}}, {{0}});
  problem.register_files = {{"gpr"}};
  problem.operations[0].result = Value{0, billion};
  problem.dependences = {{0, 1, billion, billion}};
  EXPECT_EQ(broken(problem, {most, {most, -most - 1}}), Sentences{});
  problem.dependences[0].distance = 2;
  EXPECT_TRUE(mentions(broken(problem, {most, {most, -most - 1}}), "by 1000000001 cycles"));
}

TEST(Rules, ManyHoldersMakeAShortMessage) {
  Problem problem{.resources = {{"r"}}};
  for (int op = 0; op < 100'000; ++op) {
    problem.add_operation({.name = std::to_string(op), .uses = {{0}}});
  }
  EXPECT_EQ(broken(problem, {1, std::vector<Time>(100'000)}),
            Sentences{"resource 'r' is over its capacity of 1 in slot 0: 100000 held by '0', '1', "
                      "'2', '3', '4', '5', '6', '7' and 99992 more"});
}

bool overloads_a_table(const Problem& problem, const Schedule& schedule) {
  std::vector<std::int64_t> table(problem.resources.size() * schedule.ii);
  for (int op = 0; op < std::ssize(problem.operations); ++op) {
    for (const Use& use : problem.operations[op].uses) {
      for (Time cycle = use.offset; cycle < use.offset + use.cycles; ++cycle) {
        const Time slot = (schedule.starts[op] + cycle) % schedule.ii;
        std::int64_t& level = table[use.resource * schedule.ii + slot];
        level += use.amount;
        if (level > problem.resources[use.resource].capacity) {
          return true;
        }
      }
    }
  }
  return false;
}

TEST(Rules, TheSweepAgreesWithATableOfSlots) {
  Random random(1);
  for (std::uint64_t seed = 0; seed < 2000; ++seed) {
    Problem problem = random_problem(seed, {.long_uses = true, .offsets = true});
    problem.dependences.clear();
    Schedule schedule{random.between(1, 12), std::vector<Time>(problem.operations.size())};
    std::ranges::generate(schedule.starts, [&] { return random.between(0, 30); });
    ASSERT_EQ(verify(problem, schedule).ok(), !overloads_a_table(problem, schedule)) << seed;
  }
}

}  // namespace
}  // namespace loopfold::testing
