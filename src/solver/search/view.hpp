// Handles to the solver's variables. A model gets them from the solver and hands them to its
// propagators, so none needs to know in which order the variables were made.
#pragma once

#include <cassert>

namespace loopfold::search {

/// A variable or its negative.
class View {
 public:
  constexpr View() = default;
  /// For the engine, which keeps tables by `index`.
  static constexpr View at_index(int index) { return View(index); }

  /// Numbers all views from 0, each variable just before its negative.
  [[nodiscard]] constexpr int index() const { return index_; }
  /// Numbers the variables from 0.
  [[nodiscard]] constexpr int variable() const { return index_ >> 1; }
  [[nodiscard]] constexpr bool is_negated() const { return (index_ & 1) != 0; }

  constexpr bool operator==(const View&) const = default;

 private:
  constexpr explicit View(int index) : index_(index) {}

  int index_ = 0;
};

constexpr View negative(View view) { return View::at_index(view.index() ^ 1); }

/// The variable, negated if the other view is.
constexpr View signed_like(View variable, View other) {
  return other.is_negated() ? negative(variable) : variable;
}

/// An array of variables that were made one after another, so a view's place in it costs nothing.
class Variables {
 public:
  Variables() = default;
  Variables(View first, int size) : first_(first.index()), views_(2 * size) {}

  /// No other variable has been made since the last one of these.
  void push_back(View variable) {
    first_ = views_ == 0 ? variable.index() : first_;
    assert(variable.index() == first_ + views_);
    views_ += 2;
  }

  [[nodiscard]] int size() const { return views_ >> 1; }
  View operator[](int index) const { return view_at(2 * index); }
  [[nodiscard]] Variables first(int count) const {
    assert(count <= size());
    return {View::at_index(first_), count};
  }

  /// Whether it is one of these or the negative of one.
  [[nodiscard]] bool contains(View view) const {
    return static_cast<unsigned>(view.index() - first_) < static_cast<unsigned>(views_);
  }
  [[nodiscard]] int index_of(View view) const { return position(view) >> 1; }

  // For tables with a row for each variable and another for its negative.

  [[nodiscard]] int views() const { return views_; }
  [[nodiscard]] int position(View view) const {
    assert(contains(view));
    return view.index() - first_;
  }
  [[nodiscard]] View view_at(int position) const {
    assert(position >= 0 && position < views_);
    return View::at_index(first_ + position);
  }

 private:
  int first_ = 0;
  int views_ = 0;
};

}  // namespace loopfold::search
