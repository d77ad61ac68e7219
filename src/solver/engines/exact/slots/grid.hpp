// The Booleans "this item starts in that slot". The first items are the tasks; each alternative
// of a task is one more.
#pragma once

#include <cassert>
#include <cstdint>

#include "solver/core/arithmetic.hpp"
#include "solver/search/literal.hpp"

namespace loopfold::exact {

class Grid {
 public:
  static constexpr int max_ii = 1024;
  static constexpr int max_cells = 600'000;

  struct Cell {
    int item;
    int slot;
  };

  /// The cells come item by item.
  Grid(int ii, search::Variables cells)
      : ii_(ii), cells_(cells), reciprocal_((1ULL << 32U) / ii + 1) {
    assert(ii <= max_ii && cells.size() <= max_cells && cells.size() % ii == 0);
  }

  [[nodiscard]] int ii() const { return ii_; }
  [[nodiscard]] int items() const { return cells_.size() / ii_; }
  [[nodiscard]] search::View view(int item, int slot) const {
    assert(slot >= 0 && slot < ii_);
    return cells_[item * ii_ + slot];
  }
  [[nodiscard]] search::Literal at(int item, int slot) const {
    return search::holds(view(item, slot));
  }

  [[nodiscard]] bool contains(search::View view) const { return cells_.contains(view); }
  [[nodiscard]] Cell cell(search::View view) const {
    const int index = cells_.index_of(view);
    const int item = divide(index);
    return {item, index - item * ii_};
  }

  [[nodiscard]] int slot_of(Time time) const {
    if (time < 0 || time > max_cells) {
      return static_cast<int>(floor_mod(time, ii_));
    }
    return static_cast<int>(time) - divide(static_cast<int>(time)) * ii_;
  }
  [[nodiscard]] int next(int slot) const { return slot + 1 == ii_ ? 0 : slot + 1; }
  [[nodiscard]] int previous(int slot) const { return slot == 0 ? ii_ - 1 : slot - 1; }

 private:
  // Exact while `value * ii` stays below 2^32, and much faster than a division.
  [[nodiscard]] int divide(int value) const { return static_cast<int>(value * reciprocal_ >> 32U); }

  int ii_;
  search::Variables cells_;
  std::uint64_t reciprocal_;
};

}  // namespace loopfold::exact
