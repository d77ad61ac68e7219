#include "solver/bounds/packing_knapsack.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "solver/core/arithmetic.hpp"
#include "solver/core/random.hpp"

namespace loopfold::bounds {
namespace {

Knapsack random_knapsack(Random& random) {
  Knapsack knapsack{.capacities = std::vector<std::int64_t>(random.between(1, 3))};
  for (std::int64_t& capacity : knapsack.capacities) {
    capacity = random.between(1, 12);
  }
  knapsack.items.resize(random.between(3, 6));
  for (Item& item : knapsack.items) {
    item.copies = random.between(1, 2);
    for (int resource = 0; resource < count(knapsack.capacities); ++resource) {
      if (random.percent(65)) {
        item.demand.push_back({resource, random.between(1, 6)});
      }
    }
  }
  while (random.percent(60)) {
    const int first = random.below(count(knapsack.items) - 2);
    knapsack.exclusions.push_back({first, first + 2});
    if (random.percent(50)) {
      knapsack.exclusions.back().push_back(first + 1);
    }
  }
  return knapsack;
}

/// -1 for a choice that breaks a rule.
std::int64_t worth(const Knapsack& knapsack, const std::vector<std::int64_t>& values,
                   const std::vector<std::int64_t>& copies) {
  std::vector<std::int64_t> room = knapsack.capacities;
  std::int64_t value = 0;
  for (int item = 0; item < count(copies); ++item) {
    value += copies[item] * values[item];
    for (const auto& [resource, amount] : knapsack.items[item].demand) {
      room[resource] -= copies[item] * amount;
    }
  }
  const bool excluded = std::ranges::any_of(knapsack.exclusions, [&](const auto& items) {
    return std::ranges::all_of(items, [&](int item) { return copies[item] > 0; });
  });
  return excluded || std::ranges::min(room) < 0 ? -1 : value;
}

std::int64_t most_worth(const Knapsack& knapsack, const std::vector<std::int64_t>& values) {
  std::vector<std::int64_t> copies(values.size());
  std::int64_t best = 0;
  for (int item = 0; item < count(copies);) {
    if (copies[item] == knapsack.items[item].copies) {
      copies[item++] = 0;
    } else {
      ++copies[item];
      item = 0;
      best = std::max(best, worth(knapsack, values, copies));
    }
  }
  return best;
}

TEST(Knapsack, MatchesEnumeration) {
  for (int seed = 0; seed < 1500; ++seed) {
    Random random(seed);
    const Knapsack knapsack = random_knapsack(random);
    std::vector<std::int64_t> values(knapsack.items.size());
    std::ranges::generate(values, [&] { return random.between(-3, 20); });
    Budget budget;
    const Packing packing = best_packing(knapsack, values, budget).value();
    ASSERT_EQ(packing.value, most_worth(knapsack, values)) << "seed " << seed;
    ASSERT_EQ(packing.value, worth(knapsack, values, packing.copies)) << "seed " << seed;
  }
}

TEST(Knapsack, GivesNoAnswerWhenTheBudgetEnds) {
  const Knapsack knapsack{.capacities = {3}, .items = {{.demand = {{0, 2}}}}};
  Budget whole;
  Budget none = whole.part(0);
  EXPECT_FALSE(best_packing(knapsack, {1}, none));
}

TEST(Knapsack, DisjointPackingsStopAtTheThreshold) {
  const Item item{.demand = {{0, 2}}};
  const Knapsack knapsack{.capacities = {3}, .items = {item, item, item}};
  Budget budget;
  const std::vector<Packing> packings = disjoint_packings(knapsack, {5, 9, 7}, 5, 10, budget);
  ASSERT_EQ(packings.size(), 2U);
  EXPECT_EQ(packings[0].value, 9);
  EXPECT_EQ(packings[1].value, 7);
  EXPECT_EQ(disjoint_packings(knapsack, {5, 9, 7}, 100, 10, budget).size(), 1U);
}

}  // namespace
}  // namespace loopfold::bounds
