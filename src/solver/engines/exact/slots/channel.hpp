// Rule: a task's Boolean for a slot holds exactly if its start is in that slot. Dependences bound
// the start, and resources close slots. A bound skips the closed slots, a window shorter than the
// II closes the slots outside it, and the last open slot is taken.
// Explanation: for a bound, the earlier bound with the slots skipped, or with the slot taken. For a
// closed slot, the slot taken, or the two widest bounds that leave it out. For the last slot, the
// window and the closed slots within it.
// Source: the usual channelling of an integer to its value literals, here modulo the II.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/engines/exact/slots/grid.hpp"
#include "solver/search/solver.hpp"

namespace loopfold::exact {

class Channel : public search::Propagator {
 public:
  /// Per task, its start. The tasks are the grid's first items.
  Channel(search::Solver& solver, const Grid& grid, search::Variables starts);

  bool propagate() override;
  void undo_to(int trail_size) override;
  void explain(std::uint64_t data, search::Literal needed, int before,
               std::vector<search::Literal>& reasons) override;

  [[nodiscard]] int tasks() const { return starts_.size(); }
  /// The words in a set of slots: 1, 2, 4 or 16.
  [[nodiscard]] int words() const { return words_; }
  /// The slots still open to a task, one bit each.
  [[nodiscard]] const std::uint64_t* domain(int task) const { return &domains_[task * words_]; }
  /// Whether the domains reflect the whole trail.
  [[nodiscard]] bool is_current() const { return head_ == trail_.size(); }
  /// The slot last seen true, which may have been undone since.
  [[nodiscard]] int last_chosen(int task) const { return chosen_[task]; }

  /// Appends why a task was confined to these slots when the trail had `before` entries.
  void explain_within(int task, const std::uint64_t* slots, int before,
                      std::vector<search::Literal>& reasons) const;

 private:
  enum class Cause : std::uint8_t { holes, chosen_slot, outside_window, only_slot_left };

  [[nodiscard]] search::Reason because(Cause cause, Time detail = 0) const;
  bool on_slot_chosen(int task, int slot);
  bool on_slot_lost(int task, int slot);
  bool on_start_bound(search::View start);
  bool skip_holes(search::View start);
  bool close_slots_outside_window(int task);
  bool take_last_slot(int task);
  /// The slot in which a view of a start has this value.
  [[nodiscard]] int slot_at(search::View start, Time value) const {
    return grid_.slot_of(start.is_negated() ? -value : value);
  }
  [[nodiscard]] int onward(search::View start, int slot) const {
    return start.is_negated() ? grid_.previous(slot) : grid_.next(slot);
  }

  search::Solver& solver_;
  const search::Trail& trail_;
  Grid grid_;
  search::Variables starts_;
  int words_;
  std::vector<std::uint64_t> domains_;
  std::vector<int> sizes_;
  std::vector<int> chosen_;
  int head_ = 0;
  bool started_ = false;
};

}  // namespace loopfold::exact
