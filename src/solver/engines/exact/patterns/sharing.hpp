// Rule: a pair's Boolean holds exactly if its two tasks start in one slot, and members that are no
// pair never do. What the search learns about a pair holds wherever in the kernel it lies.
// Explanation: two of the pair's Boolean and its tasks' Booleans for one slot imply the third. If
// the tasks have no slot in common, the bounds and closed slots that confine them.
// Source: the pairs that Ryan and Foster (1981) branch on in set partitioning.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/engines/exact/patterns/patterns.hpp"
#include "solver/engines/exact/slots/channel.hpp"

namespace loopfold::exact {

/// A Boolean for each of `Patterns::pairs`.
struct PairVariables {
  search::Variables booleans;

  [[nodiscard]] int size() const { return booleans.size(); }
  [[nodiscard]] search::Literal together(int pair) const { return search::holds(booleans[pair]); }
  /// -1 for another view.
  [[nodiscard]] int pair_of(search::View view) const {
    return booleans.contains(view) ? booleans.index_of(view) : -1;
  }
};

/// Ties the pair variables to the slots. It comes after the channel.
class Sharing : public search::Propagator {
 public:
  Sharing(search::Solver& solver, const Grid& grid, const Channel& channel,
          const Patterns& patterns, PairVariables variables);

  bool propagate() override;
  void undo_to(int trail_size) override;
  void explain(std::uint64_t data, search::Literal needed, int before,
               std::vector<search::Literal>& reasons) override;

 private:
  struct Partner {
    int task;
    search::Literal together;
  };
  struct Joined {
    int pair;
    int entry;
  };

  [[nodiscard]] Patterns::Pair tasks_of(int pair) const;
  bool imply(search::Literal literal, search::Literal first, search::Literal second);
  bool on_slot_chosen(int task, int slot);
  bool on_slot_lost(int task, int slot);
  bool on_pair_decided(int pair, search::Literal literal);
  bool part_disjoint_partners(int task);

  search::Solver& solver_;
  const search::Trail& trail_;
  Grid grid_;
  const Channel& channel_;
  const Patterns& patterns_;
  PairVariables variables_;
  std::vector<std::vector<Partner>> partners_;  // These three are per task.
  std::vector<std::vector<Partner>> mates_;     // The partners that share its slot.
  std::vector<std::vector<int>> strangers_;     // The members that never can.
  std::vector<Joined> joined_;
  std::vector<int> narrowed_;
  std::vector<char> is_narrowed_;
  int head_ = 0;
};

}  // namespace loopfold::exact
