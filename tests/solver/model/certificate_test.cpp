#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "loopfold/verify.hpp"
#include "solver/core/random.hpp"
#include "solver/model/sentences.hpp"
#include "support/enumerate.hpp"
#include "support/random_problem.hpp"

namespace loopfold::testing {
namespace {

using Kind = Certificate::Kind;

Verification judged(const Problem& problem, const Certificate& certificate) {
  return verify(problem, Result{.certificate = certificate});
}

Sentences flaws(const Problem& problem, const Certificate& certificate) {
  return judged(problem, certificate).violations;
}

bool proves_infeasible(const Problem& problem, const Certificate& certificate) {
  const Verification found =
      verify(problem, Result{.status = Status::infeasible, .certificate = certificate});
  return found.ok() && found.unchecked.empty();
}

Certificate circuit(Time bound, std::vector<int> dependences) {
  return {.kind = Kind::circuit, .ii_bound = bound, .dependences = std::move(dependences)};
}

Certificate resource_sum(Time bound, std::vector<int> resources) {
  return {.kind = Kind::resource, .ii_bound = bound, .resources = std::move(resources)};
}

Certificate packing(Time bound, std::vector<std::int64_t> weights, std::int64_t slot_capacity) {
  return {.kind = Kind::packing,
          .ii_bound = bound,
          .weights = std::move(weights),
          .slot_capacity = slot_capacity};
}

TEST(Certificates, Circuit) {
  Problem problem = {.operations = {{"a"}, {"b"}, {"c"}},
                     .dependences = {{0, 1, 3}, {1, 0, 4, 2}, {1, 2, 9}, {2, 2, -4, 1}}};
  EXPECT_EQ(judged(problem, circuit(4, {0, 1})).checked,
            Sentences{"the circuit certificate proves an II of at least 4: the circuit 'a' -> 'b' "
                      "-> 'a' has latency 7 and distance 2"});
  EXPECT_TRUE(mentions(flaws(problem, circuit(5, {0, 1})), "at least 5 but proves only 4"));
  EXPECT_TRUE(mentions(flaws(problem, circuit(2, {3})), "proves only 1"));
  EXPECT_TRUE(
      mentions(flaws(problem, circuit(4, {0, 2})), "ends at 'c' and the next begins at 'a'"));
  EXPECT_TRUE(mentions(flaws(problem, circuit(4, {0, 4})), "no dependence 4"));
  EXPECT_TRUE(mentions(flaws(problem, circuit(4, {-1})), "no dependence -1"));
  EXPECT_TRUE(mentions(flaws(problem, circuit(1, {})), "lists no dependence"));

  EXPECT_FALSE(proves_infeasible(problem, circuit(4, {0, 1})));
  problem.dependences[1] = {1, 0, -2};
  EXPECT_TRUE(proves_infeasible(problem, circuit(4, {0, 1})));
  problem.dependences[1].latency = -3;
  EXPECT_FALSE(proves_infeasible(problem, circuit(1, {0, 1})));
}

TEST(Certificates, ResourceCountsTheCheapestAlternative) {
  Problem problem = {
      .resources = {{"p0"}, {"p1", 2}},
      .operations = {{.name = "a", .uses = {{1, 2, 5, 2}}},
                     {.name = "b", .alternatives = {{{0, 1, 0, 3}}, {{1, 1, 0, 9}}}}}};
  EXPECT_EQ(flaws(problem, resource_sum(3, {0, 1})), Sentences{});
  EXPECT_TRUE(mentions(flaws(problem, resource_sum(4, {0, 1})), "is 7 against a capacity of 3"));
  EXPECT_TRUE(mentions(flaws(problem, resource_sum(3, {1})), "is 4 against a capacity of 2"));
  EXPECT_TRUE(mentions(flaws(problem, resource_sum(2, {1, 1})), "lists 'p1' twice"));
  EXPECT_TRUE(mentions(flaws(problem, resource_sum(2, {2})), "no resource 2"));
  EXPECT_TRUE(mentions(flaws(problem, resource_sum(1, {})), "lists no resource"));
  problem.resources[1].capacity = 0;
  EXPECT_TRUE(proves_infeasible(problem, resource_sum(2, {1})));
}

Problem three_that_exclude_each_other() {
  return {.resources = {{"r", 10}},
          .operations = {{.name = "a", .uses = {{0, 6}}},
                         {.name = "b", .uses = {{0, 3}, {0, 3}}},
                         {.name = "c", .alternatives = {{{0, 6}}, {{0, 8}}}},
                         {.name = "free"}}};
}

TEST(Certificates, Packing) {
  Problem problem = three_that_exclude_each_other();
  EXPECT_TRUE(mentions(judged(problem, packing(3, {1, 1, 1, 0}, 1)).checked, "at least 3"));
  EXPECT_TRUE(mentions(flaws(problem, packing(4, {1, 1, 1, 0}, 1)), "proves only 3"));
  EXPECT_TRUE(mentions(flaws(problem, packing(4, {1, 2, 1, 0}, 1)), "room for 'b', above"));
  EXPECT_TRUE(mentions(flaws(problem, packing(4, {1, 1, 1, 1}, 1)), "'free', above"));
  EXPECT_TRUE(mentions(flaws(problem, packing(3, {1, 1, 1}, 1)), "3 weights for 4 operations"));
  EXPECT_TRUE(mentions(flaws(problem, packing(1, {1, 1, 1, -1}, 1)), "'free' is negative"));
  EXPECT_TRUE(mentions(flaws(problem, packing(1, {1, 1, 1, 0}, -1)), "capacity is negative"));
  EXPECT_FALSE(proves_infeasible(problem, packing(9, {0, 0, 1, 0}, 0)));
  problem.resources[0].capacity = 5;
  EXPECT_TRUE(proves_infeasible(problem, packing(9, {0, 0, 1, 0}, 0)));
}

TEST(Certificates, PackingCountsOnlyWhatIsCertainInTheStartCycle) {
  Problem later = three_that_exclude_each_other();
  later.operations[1].uses[1].offset = 1;
  EXPECT_TRUE(mentions(flaws(later, packing(3, {1, 1, 1, 0}, 1)), "one slot has room"));
  Problem avoidable = three_that_exclude_each_other();
  avoidable.operations[2].alternatives.emplace_back();
  EXPECT_TRUE(mentions(flaws(avoidable, packing(3, {1, 1, 1, 0}, 1)), "one slot has room"));
}

std::int64_t heaviest_subset(const Problem& problem, const std::vector<std::int64_t>& weights) {
  std::int64_t heaviest = 0;
  for (unsigned subset = 0; subset < 1U << weights.size(); ++subset) {
    std::vector<Resource> room = problem.resources;
    std::int64_t weight = 0;
    for (unsigned op = 0; op < weights.size(); ++op) {
      const std::int64_t taken = (subset >> op) & 1U;
      weight += taken * weights[op];
      for (const Use& use : problem.operations[op].uses) {
        room[use.resource].capacity -= taken * use.amount;
      }
    }
    if (std::ranges::all_of(room, [](const Resource& left) { return left.capacity >= 0; })) {
      heaviest = std::max(heaviest, weight);
    }
  }
  return heaviest;
}

TEST(Certificates, TheKnapsackSearchAgreesWithTryingEverySubset) {
  Random random(7);
  for (int round = 0; round < 300; ++round) {
    Problem problem = {.resources = {{"r", random.between(0, 9)}, {"s", random.between(2, 9)}}};
    std::vector<std::int64_t> weights;
    const std::int64_t spread = random.between(1, 6);
    for (int op = 0; op < 8; ++op) {
      problem.add_operation(
          {.name = std::to_string(op),
           .uses = {{0, random.between(0, spread)}, {1, random.between(0, spread)}}});
      weights.push_back(random.between(0, spread));
    }
    const std::int64_t heaviest = heaviest_subset(problem, weights);
    ASSERT_EQ(judged(problem, packing(1, weights, heaviest)).checked.size(), 1U) << round;
    ASSERT_FALSE(judged(problem, packing(1, weights, heaviest - 1)).ok()) << round;
  }
}

TEST(Certificates, ASearchTooLargeToFinishConfirmsNothing) {
  Problem problem = {.resources = {{"r", 1'000'000}}};
  std::vector<std::int64_t> weights;
  for (int op = 1; op <= 600; ++op) {
    problem.add_operation({.name = std::to_string(op), .uses = {{0, op}}});
    weights.push_back(1);
  }
  const Verification found = judged(problem, packing(2, weights, 599));
  EXPECT_EQ(found.checked, Sentences{});
  EXPECT_TRUE(mentions(found.unchecked, "too large to check"));
}

Certificate forge(const Problem& problem, Time bound, Random& random) {
  Certificate forged{static_cast<Kind>(random.below(3)), bound};
  for (auto left = random.between(1, 3); left > 0; --left) {
    forged.dependences.push_back(random.below(static_cast<int>(problem.dependences.size()) + 1));
    forged.resources.push_back(random.below(static_cast<int>(problem.resources.size())));
  }
  forged.weights.resize(problem.operations.size());
  std::ranges::generate(forged.weights, [&] { return random.between(0, 2); });
  forged.slot_capacity = random.between(0, 3);
  return forged;
}

TEST(Certificates, NoForgeryProvesABoundAboveTheOptimum) {
  Random random(3);
  int accepted_at_the_optimum = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const Problem problem = random_problem(seed, all_features);
    const Time least = enumerate(problem, Objective::none).ii;
    for (int attempt = 0; least > 1 && attempt < 40; ++attempt) {
      Certificate forged = forge(problem, least + 1, random);
      ASSERT_FALSE(judged(problem, forged).ok()) << seed;
      forged.ii_bound = least;
      accepted_at_the_optimum += judged(problem, forged).ok() ? 1 : 0;
    }
  }
  EXPECT_GT(accepted_at_the_optimum, 200);
}

}  // namespace
}  // namespace loopfold::testing
