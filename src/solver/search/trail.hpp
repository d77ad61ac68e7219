// The current bounds, and the history of how each came to be.
#pragma once

#include <cassert>
#include <cstdint>
#include <vector>

#include "solver/core/arithmetic.hpp"
#include "solver/core/tuning.hpp"
#include "solver/search/literal.hpp"

namespace loopfold::search {

struct Reason {
  enum class Kind : std::uint8_t {
    decision,
    clause,      ///< `data` is the clause.
    literal,     ///< `data` is the one literal that implies it.
    shift,       ///< `data` added to a bound gives the one literal that implies that bound.
    stored,      ///< `index` literals from position `data` of the solver's store.
    propagator,  ///< Propagator `index` explains it on demand, given `data`.
  };

  Kind kind = Kind::decision;
  int index = 0;
  std::uint64_t data = 0;

  static Reason of(Literal literal) { return {Kind::literal, 0, literal.bits}; }
};

struct Entry {
  Literal literal;
  Literal replaced;
  int previous;  ///< The entry before it on the same view, or -1.
  int level;
  Reason reason;
};

class Trail {
 public:
  View add_variable(std::int64_t low, std::int64_t high) {
    assert(low <= high && level() == 0 && variables().size() < max_variables);
    const View view = View::at_index(count(bounds_));
    for (const Literal bound : {at_least(view, low), at_most(view, high)}) {
      bounds_.push_back(bound);
      root_bounds_.push_back(bound);
      latest_.push_back(-1);
    }
    return view;
  }

  void reserve(int variables) {
    bounds_.reserve(2 * variables);
    root_bounds_.reserve(2 * variables);
    latest_.reserve(2 * variables);
    entries_.reserve(variables);
  }

  [[nodiscard]] Variables variables() const { return {View{}, views() / 2}; }
  [[nodiscard]] int views() const { return count(bounds_); }
  [[nodiscard]] Literal strongest(View view) const { return bounds_[view.index()]; }
  [[nodiscard]] std::int64_t low(View view) const { return bounds_[view.index()].bound(); }
  [[nodiscard]] std::int64_t high(View view) const { return -low(negative(view)); }
  [[nodiscard]] std::int64_t root_low(View view) const {
    return root_bounds_[view.index()].bound();
  }
  [[nodiscard]] bool is_fixed(View view) const { return low(view) == high(view); }
  [[nodiscard]] bool is_true(Literal literal) const {
    return bounds_[literal.view().index()] >= literal;
  }
  [[nodiscard]] bool is_false(Literal literal) const { return is_true(!literal); }
  [[nodiscard]] bool is_open(Literal literal) const {
    return !is_true(literal) && !is_false(literal);
  }
  [[nodiscard]] bool is_root(Literal literal) const {
    return root_bounds_[literal.view().index()] >= literal;
  }

  /// The entry that made a literal true, which it is, though not from the start.
  [[nodiscard]] int entry_of(Literal literal) const {
    assert(is_true(literal) && !is_root(literal));
    int entry = latest_[literal.view().index()];
    while (entries_[entry].replaced >= literal) {
      entry = entries_[entry].previous;
    }
    return entry;
  }

  /// A view's bound when the trail had `size` entries.
  [[nodiscard]] Literal strongest_before(View view, int size) const {
    Literal bound = bounds_[view.index()];
    for (int entry = latest_[view.index()]; entry >= size; entry = entries_[entry].previous) {
      bound = entries_[entry].replaced;
    }
    return bound;
  }

  [[nodiscard]] int size() const { return count(entries_); }
  const Entry& operator[](int entry) const { return entries_[entry]; }
  [[nodiscard]] int level() const { return count(level_starts_); }
  /// The size of the trail at the end of a level below the current one.
  [[nodiscard]] int size_at(int level) const { return level_starts_[level]; }

  /// Whether bounds are creeping up a wide domain, which fills memory and makes analysis quadratic.
  [[nodiscard]] bool is_creeping() const {
    if (size() > tuning::longest_trail || level() == 0 ||
        size() - level_starts_.back() < tuning::longest_history) {
      return size() > tuning::longest_trail;
    }
    // A creeping circuit keeps returning to each of its views, so a recent entry is on one.
    for (int last = size() - 1; last >= size() - tuning::creeping_entries; --last) {
      int steps = 0;
      for (int entry = last; entry >= level_starts_.back(); entry = entries_[entry].previous) {
        if (++steps > tuning::longest_history) {
          return true;
        }
      }
    }
    return false;
  }

  void open_level() { level_starts_.push_back(size()); }

  void push(Literal literal, Reason reason) {
    assert(is_open(literal));
    const View view = literal.view();
    entries_.push_back({literal, bounds_[view.index()], latest_[view.index()], level(), reason});
    bounds_[view.index()] = literal;
    latest_[view.index()] = size() - 1;
    if (level_starts_.empty()) {
      root_bounds_[view.index()] = literal;
    }
  }

  void undo_to(int level) {
    assert(level < this->level());
    for (; size() > level_starts_[level]; entries_.pop_back()) {
      const Entry& entry = entries_.back();
      bounds_[entry.literal.view().index()] = entry.replaced;
      latest_[entry.literal.view().index()] = entry.previous;
    }
    level_starts_.resize(level);
  }

 private:
  std::vector<Literal> bounds_;
  std::vector<Literal> root_bounds_;
  std::vector<int> latest_;
  std::vector<Entry> entries_;
  std::vector<int> level_starts_;
};

}  // namespace loopfold::search
