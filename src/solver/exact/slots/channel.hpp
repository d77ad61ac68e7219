// Ties each holder's start, which dependences bound, to its slot Booleans, which resources forbid.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/exact/slots/grid.hpp"
#include "solver/search/solver.hpp"

namespace loopfold::exact {

/// Holder `h` has variable `h` as its start and item `h` in the grid.
class Channel : public search::Propagator {
 public:
  Channel(search::Solver& solver, const Grid& grid, int holders);

  bool propagate() override;
  void undo_to(int trail_size) override;
  void explain(std::uint64_t data, search::Literal needed, int before,
               std::vector<search::Literal>& reasons) override;

  /// The words in a set of slots: 1, 2, 4 or 16.
  [[nodiscard]] int words() const { return words_; }
  /// The slots still open to a holder, one bit each.
  [[nodiscard]] const std::uint64_t* domain(int holder) const { return &domains_[holder * words_]; }
  [[nodiscard]] int domain_size(int holder) const { return sizes_[holder]; }
  /// Whether the domains reflect the whole trail.
  [[nodiscard]] bool is_current() const { return head_ == trail_.size(); }
  /// The slot last seen true, which may have been undone since.
  [[nodiscard]] int last_chosen(int holder) const { return chosen_[holder]; }

  /// Appends why a holder was confined to these slots when the trail had `before` entries.
  void explain_within(int holder, const std::uint64_t* slots, int before,
                      std::vector<search::Literal>& reasons) const;

 private:
  enum class Cause : std::uint8_t { holes, chosen_slot, outside_window, only_slot_left };

  [[nodiscard]] search::Reason because(Cause cause, Time detail = 0) const;
  bool on_slot_chosen(int holder, int slot);
  bool on_slot_lost(int holder, int slot);
  bool on_start_bound(search::View start);
  bool skip_holes(search::View start);
  bool close_slots_outside_window(int holder);
  bool take_last_slot(int holder);
  /// The slot in which a view of a start has this value.
  [[nodiscard]] int slot_at(search::View start, Time value) const {
    return grid_.slot_of(start % 2 == 0 ? value : -value);
  }
  [[nodiscard]] int onward(search::View start, int slot) const {
    return start % 2 == 0 ? grid_.next(slot) : grid_.previous(slot);
  }

  search::Solver& solver_;
  const search::Trail& trail_;
  Grid grid_;
  int holders_;
  int words_;
  std::vector<std::uint64_t> domains_;
  std::vector<int> sizes_;
  std::vector<int> chosen_;
  int head_ = 0;
  bool started_ = false;
};

}  // namespace loopfold::exact
