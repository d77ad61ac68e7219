// Prices every start of one bundle within a range, in one sweep and without moving it. A step of
// one cycle changes one slot of each register file, since a read lies whole IIs from its start.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/breakout/draft.hpp"
#include "solver/core/random.hpp"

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
  Pricing(Draft& draft, Random& random);

  /// Considers the moves by up to `reach` cycles that stay near what the dependences allow.
  /// `unhindered` gets the same moves, priced as if the resources were free.
  void consider_moves(int bundle, int reach, Cheapest& cheapest, Cheapest* unhindered = nullptr);

 private:
  void choose_range(int bundle, int reach);
  void price_dependences(int bundle);
  /// The touches are those of one file.
  void price_registers(std::span<const Bundles::Touch> touches);
  void price_sum(int bundle);
  void price_uses(int bundle, int mode);
  [[nodiscard]] int width() const { return back_ + ahead_ + 1; }

  Draft& draft_;
  Random& random_;
  // The range of shifts. The vectors are indexed by the shift plus `back_`.
  int back_ = 0;
  int ahead_ = 0;
  std::vector<std::int64_t> times_;   // The price of all that does not depend on the mode.
  std::vector<std::int64_t> uses_;    // The price of the uses of one mode.
  std::vector<std::int64_t> growth_;  // What the step to the next start adds to the sum.
  std::vector<std::int64_t> scratch_;
};

}  // namespace loopfold::breakout
