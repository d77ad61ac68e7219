// The fewest slots, in fractions, that hold each item as often as needed: a linear program with
// one column per pattern that fits a slot, solved by column generation.
#pragma once

#include <cstdint>
#include <set>
#include <span>
#include <vector>

#include "solver/bounds/packing_knapsack.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::bounds {

/// How many copies of each item one slot holds.
using SlotPattern = std::vector<std::int64_t>;

/// No slot holds more weight than `slot_capacity`, so the items need `total / slot_capacity` slots.
struct Weighting {
  std::vector<std::int64_t> weights = {};  ///< Per item, at most 10^6.
  std::int64_t total = 0;
  std::int64_t slot_capacity = 1;

  [[nodiscard]] Time slots() const { return ceil_div(total, slot_capacity); }
};

class PackingProgram {
 public:
  /// One copy of any item fits a slot, and at most its `copies` go into one. The knapsack and the
  /// budget must outlive this.
  PackingProgram(const Knapsack& knapsack, std::vector<std::int64_t> needed, Budget& budget);

  /// First fit, in the items' order, which gives the first columns. Returns the slots it needs.
  Time pack_greedily();
  /// After that: the best weighting of any round. Its total is 0 if no round finished.
  Weighting solve();
  /// The patterns of the last fractional cover that `solve` found.
  [[nodiscard]] const std::vector<SlotPattern>& cover() const { return cover_; }

 private:
  void add_pattern(SlotPattern pattern);
  void price(std::span<const double> duals);

  const Knapsack& knapsack_;
  Budget& budget_;
  std::vector<std::int64_t> needed_;
  std::set<SlotPattern> known_;
  std::vector<const SlotPattern*> patterns_;  // By column.
  std::vector<SlotPattern> cover_;
  Weighting best_;
};

}  // namespace loopfold::bounds
