// Weighted local search at one II, after Morris's breakout method (AAAI 1993). Each round picks a
// broken rule, and makes the cheapest move of a few bundles that break it. Where none gains, the
// rule's weight rises, until what was a local minimum no longer is.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/breakout/pricing.hpp"
#include "solver/breakout/recolouring.hpp"
#include "solver/core/budget.hpp"

namespace loopfold::breakout {

class Breakout {
 public:
  /// A cycle has `grain` units of time.
  Breakout(const Bundles& bundles, const Schedule& start, Objective objective, std::uint64_t seed,
           int grain = 1);
  Breakout(const Breakout&) = delete;
  Breakout& operator=(const Breakout&) = delete;

  /// True once no rule is broken. A later call goes on, also after the draft got stricter limits.
  /// Webs without a register get theirs once the rest of the draft is in order.
  bool run(Budget& budget);

  Draft& draft() { return draft_; }
  [[nodiscard]] const Draft& draft() const { return draft_; }

 private:
  void run_round();
  void list_culprits(int rule);
  void list_holders(int resource, int slot);
  [[nodiscard]] std::pair<std::int64_t, std::int64_t> turnover(int bundle, int row) const;
  void list_crossers(int row, int slot);
  /// Makes the move, and then the best move of a bundle that it pushes aside, if the two gain.
  bool try_swap(const Move& move);
  void make(const Move& move);

  Draft draft_;
  Random random_;
  Pricing pricing_;
  Recolouring recolouring_;
  int near_reach_;
  std::vector<int> reach_;  // Per resource, how many slots before a use its bundle may start.
  std::vector<int> culprits_;
  std::vector<std::int64_t> barred_until_;
  std::int64_t rounds_ = 0;
};

}  // namespace loopfold::breakout
