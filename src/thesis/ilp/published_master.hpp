// The four Dantzig-Wolfe masters as they are printed (Ayala 2011, section 3.3.1). A variable
// z[S, s] says that the set S of operations starts in slot s. In M-decomp and M-decomp+ these
// replace the variables y. In M-direct and M-direct+ the variables x stay, and equations 3.5 and
// 3.8 tie the two together. Either way a set's column is the sum of one part per member.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <vector>

#include "thesis/ilp/formulation.hpp"
#include "thesis/lp/proof.hpp"
#include "thesis/lp/simplex.hpp"

namespace loopfold::ilp {

class PublishedMaster {
 public:
  /// Begins in phase 1, with every singleton set in every slot (section 3.4.1). The spec is in the
  /// printed form, and its dependences and limits hold by themselves.
  PublishedMaster(const Problem& problem, const ModelSpec& spec);

  /// `set` holds rising operations. False if the slot has it already.
  bool add(int slot, const std::vector<int>& set);
  /// Forbids the artificial variables, and minimises the objective.
  void begin_phase_two();
  lp::Outcome solve(Budget& budget);

  [[nodiscard]] int slot_count() const { return count(slots_); }
  [[nodiscard]] double value() const { return simplex_.objective(); }
  [[nodiscard]] lp::Multipliers multipliers() const;
  /// Per operation, in the multipliers' units: the weights of the slot's knapsack, equation 3.13.
  [[nodiscard]] std::vector<Wide> weights(int slot, const lp::Multipliers& multipliers) const;
  /// A set improves the master if it weighs more than this, the dual of equation 3.2.
  [[nodiscard]] Wide slot_price(int slot, const lp::Multipliers& multipliers) const;
  /// What the multipliers prove if no set improves the master. Any excess weight comes off.
  [[nodiscard]] Wide dual_bound(const lp::Multipliers& multipliers) const;

 private:
  struct Slot {
    int row = 0;
    /// Per operation: what it adds to a set's column. Absent if it cannot start in this slot.
    std::vector<std::optional<lp::NewColumn>> parts = {};
    std::set<std::vector<int>> sets = {};
  };

  lp::Model build(const Problem& problem, const ModelSpec& spec);
  lp::Model substitute_sets(const ScheduleModel& schedule);
  lp::Model link_sets(const ScheduleModel& schedule);

  std::vector<Slot> slots_;
  std::vector<int> overloadable_rows_;
  lp::Model model_;  // Without the artificial variables and the sets, which follow in `simplex_`.
  lp::Simplex simplex_;
  lp::Costs costs_ = lp::Costs::ignored;
  std::vector<lp::NewColumn> fresh_;
  std::vector<std::int64_t> set_costs_;  // Of every set added, in order.
};

}  // namespace loopfold::ilp
