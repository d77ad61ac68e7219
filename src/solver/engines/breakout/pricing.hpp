// Prices every start of one node within a range, in one sweep and without moving it. A step of
// one cycle changes one slot of each register file, since a read lies whole IIs from its start.
// Late writes change further slots, which are priced as if they never met.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/core/random.hpp"
#include "solver/engines/breakout/state.hpp"

namespace loopfold::breakout {

/// The cheapest move so far. Each of several equal ones is as likely to be it.
struct Cheapest {
  Move move;
  int ties = 0;

  void consider(const Move& other, Random& random) {
    ties = other.price < move.price ? 1 : ties + 1;
    if (ties == 1 || random.pick(ties) == 0) {
      move = other;
    }
  }
};

class Pricing {
 public:
  Pricing(State& state, Random& random);

  /// Considers the moves by up to `reach` cycles that stay near what the dependences allow.
  /// `unhindered` gets the same moves, priced as if the resources were free.
  void consider_moves(int node, int reach, Cheapest& cheapest, Cheapest* unhindered = nullptr);

 private:
  /// From the shift `from` on, each step of one cycle adds `size` to a row, `offset` slots after
  /// the node's own.
  struct Edge {
    int row;
    int offset;
    Time from;
    std::int64_t size;
  };

  void choose_range(int node, int reach);
  void price_dependences(int node);
  void price_registers(int node);
  /// Prices the last edge, and drops it, with all the others in its row and slot.
  void price_row(int node);
  void price_sum(int node);
  void price_uses(int node, int mode);
  [[nodiscard]] int width() const { return back_ + ahead_ + 1; }

  State& state_;
  Random& random_;
  // The range of shifts. The vectors are indexed by the shift plus `back_`.
  int back_ = 0;
  int ahead_ = 0;
  std::vector<std::int64_t> times_;   // The price of all that does not depend on the mode.
  std::vector<std::int64_t> uses_;    // The price of the uses of one mode.
  std::vector<std::int64_t> growth_;  // What the step to the next start adds to the sum.
  std::vector<std::int64_t> scratch_;
  std::vector<Edge> edges_;
};

}  // namespace loopfold::breakout
