// The most valuable set of items that fits one slot: a multidimensional knapsack, solved exactly in
// integers by branch and bound. It prices the columns of the packing bound and of the
// Dantzig-Wolfe masters, and its optimum is what makes their bounds proofs.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/bounds/packing_demands.hpp"
#include "solver/core/budget.hpp"

namespace loopfold::bounds {

struct Item {
  Demand demand = {};
  std::int64_t copies = 1;
};

/// The search recurses once per item taken, so keep to a few thousand items.
struct Knapsack {
  std::vector<std::int64_t> capacities = {};
  std::vector<Item> items = {};
  /// Sets of two or more items that may not all be taken.
  std::vector<std::vector<int>> exclusions = {};
};

struct Packing {
  std::vector<std::int64_t> copies = {};  ///< Per item.
  std::int64_t value = 0;
};

/// `values` are per copy, and their total is below `infinity`. Items without a positive value are
/// not taken. Absent if the budget ends first.
std::optional<Packing> best_packing(const Knapsack& knapsack,
                                    const std::vector<std::int64_t>& values, Budget& budget);

/// Up to `most` packings worth more than `threshold` and with no item in common, of which each is
/// the best among the items left. The first is always given, whatever it is worth, unless the
/// budget ends before it is known.
std::vector<Packing> disjoint_packings(const Knapsack& knapsack, std::vector<std::int64_t> values,
                                       std::int64_t threshold, int most, Budget& budget);

/// Raises `copies`, which fit, towards `wanted` item by item, as far as they still fit.
void fill_packing(const Knapsack& knapsack, const std::vector<std::int64_t>& wanted,
                  std::vector<std::int64_t>& copies);

}  // namespace loopfold::bounds
