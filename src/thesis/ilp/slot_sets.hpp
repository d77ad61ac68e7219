// The sets of operations that can start in one slot at one II: their demands fit together, and no
// circuit keeps them apart. Starts in one slot differ by whole IIs, so along a circuit through such
// operations each path takes its length rounded up to whole IIs, and those may not add up to more
// than 0 (Ayala 2011, Theorem 3, here over longest paths). Pairs are excluded at once, longer
// circuits when a set runs into one.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "loopfold/problem.hpp"
#include "solver/bounds/packing_program.hpp"
#include "solver/core/budget.hpp"

namespace loopfold::ilp {

/// Rising indices into `SlotSets::operations`.
using SlotSet = std::vector<int>;

class SlotSets {
 public:
  /// No circuit is positive at this II, and each operation fits a slot alone.
  SlotSets(const Problem& problem, Time ii, Budget& budget);

  /// Those with a demand or on a circuit, which are the same at every II. The others go anywhere.
  [[nodiscard]] const std::vector<int>& operations() const { return operations_; }

  /// Whether no circuit keeps the set apart. If one does, later searches know it.
  bool admit(const SlotSet& set, Budget& budget);

  struct Cover {
    Time slots = 0;  ///< Proven: no fewer sets do.
    std::vector<SlotSet> sets = {};
  };
  /// Covers each operation as often as needed, with as few sets as fractions allow.
  Cover cover(const std::vector<std::int64_t>& needed, Budget& budget);

  struct Priced {
    std::int64_t most = 0;           ///< Proven: no set is worth more.
    std::vector<SlotSet> sets = {};  ///< A few worth more than the threshold.
  };
  /// Absent if the budget ends first.
  std::optional<Priced> price(const std::vector<std::int64_t>& values, std::int64_t threshold,
                              Budget& budget);

 private:
  void exclude_pairs();
  SlotSet maximal(const bounds::SlotPattern& pattern, Budget& budget);

  std::vector<int> operations_;
  bounds::Knapsack knapsack_;
  /// `[from][to]`: the least number of stages between two operations of one slot and one circuit,
  /// or `-infinity`.
  std::vector<std::vector<Time>> stages_apart_;
};

}  // namespace loopfold::ilp
