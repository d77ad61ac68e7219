// A Dantzig-Wolfe master (Ayala 2011, section 3.3): a formulation whose resource rows give way to
// one column per set of operations and slot. A slot takes at most one set in all, and an operation
// starts in a slot no more than its sets are taken there. Subsets of a set fit too, so this has the
// value of the published masters, and the duals of those linking rows are the pricing weights.
#pragma once

#include <cstdint>
#include <set>
#include <vector>

#include "thesis/ilp/formulation.hpp"
#include "thesis/ilp/master_parts.hpp"
#include "thesis/ilp/slot_sets.hpp"
#include "thesis/lp/proof.hpp"
#include "thesis/lp/simplex.hpp"

namespace loopfold::ilp {

/// The duals of one slot, in the multipliers' units.
struct SlotPrices {
  std::vector<std::int64_t> values = {};  ///< Per member of `SlotSets::operations`.
  std::int64_t cost = 0;                  ///< A set improves the master if it is worth more.
};

class Master {
 public:
  /// Has no sets yet, and minimises the objective.
  Master(const Problem& problem, const ModelSpec& spec, const std::vector<int>& operations);

  /// False if the slot has that set already.
  bool add(int slot, const SlotSet& set);
  /// Minimises the overload of the slots instead. Call it first, if at all.
  void begin_phase_one();
  /// Forbids overloads again, and minimises the objective.
  void begin_phase_two();
  lp::Outcome solve(Budget& budget);

  [[nodiscard]] int slot_count() const { return count(slots_); }
  [[nodiscard]] double value() const { return simplex_.objective(); }
  [[nodiscard]] lp::Multipliers multipliers() const;
  [[nodiscard]] SlotPrices prices(int slot, const lp::Multipliers& multipliers) const;
  /// What the multipliers prove if no set is worth more than its slot's cost. Any excess comes off.
  [[nodiscard]] Wide dual_bound(const lp::Multipliers& multipliers, lp::Costs costs) const;

 private:
  struct Slot {
    int row = 0;
    std::vector<int> link_rows = {};  // -1 where the operation cannot start in this slot.
    std::set<SlotSet> sets = {};
  };

  lp::Model build(const Problem& problem, const ModelSpec& spec,
                  const std::vector<int>& operations);

  std::vector<Slot> slots_;
  std::vector<int> overloadable_rows_;
  std::vector<int> late_columns_;  // Until the first solve.
  lp::Model model_;  // Without the columns for overloads and sets, which follow in `simplex_`.
  lp::Simplex simplex_;
  std::vector<lp::NewColumn> fresh_;
};

}  // namespace loopfold::ilp
