// Rule: on a resource that takes one use at a time, two uses are at least as far apart as all the
// uses known to lie between them take together, in whatever order those come. A use that does not
// fit between them cannot both follow the one and precede the other.
// Explanation: the quotient of the pair, and the two that put each other use between them; for a
// use shut out, also the path that keeps the pair close.
// Source: the energy precedence rule of Laborie (Artificial Intelligence 2003), around the kernel.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/engines/exact/order/closure.hpp"

namespace loopfold::exact {

struct UnaryResource {
  struct Interval {
    Moment begin;
    Time cycles;
  };

  std::vector<Interval> intervals;
  /// Element `a * n + b`, for `a < b`, keeps intervals `a` and `b` apart.
  std::vector<search::View> separators;
};

class Disjunctive : public search::Propagator {
 public:
  /// For the II and the quotients, so that the inner loop can work in 32 bits.
  static constexpr Time max_number = 1 << 28;

  /// It comes after the closure, whose matrix is not parametric.
  Disjunctive(search::Solver& solver, Closure& closure, Time ii, UnaryResource resource);

  bool propagate() override;

 private:
  /// The bound that says at least `stages` whole IIs lie from interval `from` to interval `to`.
  [[nodiscard]] search::Literal at_least_apart(int from, int to, std::int64_t stages) const;
  void read_bounds();
  bool separate(int from, int to);
  bool shut_out(int from, int other, int to, const graph::Difference& too_close);
  void collect_reasons(int from, int to, Time spare);

  search::Solver& solver_;
  Closure& closure_;
  Time ii_;
  int size_;
  std::vector<UnaryResource::Interval> intervals_;
  std::vector<search::View> separators_;
  std::vector<std::int32_t> cycles_;
  std::vector<std::int32_t> stages_;          // Per pair, the least whole IIs between them.
  std::vector<std::int32_t> stages_flipped_;  // Its transpose.
  std::vector<char> row_changed_;
  std::vector<char> column_changed_;
  std::vector<search::Literal> reasons_;
};

}  // namespace loopfold::exact
