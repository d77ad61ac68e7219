// Weighted local search at one II, after Morris's breakout method (AAAI 1993). Each round picks a
// broken rule, and makes the cheapest move of a few supernodes that break it. Where none gains, the
// rule's weight rises, until what was a local minimum no longer is.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/core/budget.hpp"
#include "solver/engines/breakout/pricing.hpp"
#include "solver/engines/breakout/recolouring.hpp"

namespace loopfold::breakout {

class Breakout {
 public:
  /// A cycle has `grain` units of time.
  Breakout(const Supernodes& supernodes, const Schedule& start, Objective objective,
           std::uint64_t seed, int grain = 1);
  Breakout(const Breakout&) = delete;
  Breakout& operator=(const Breakout&) = delete;

  /// True once no rule is broken. A later call goes on, also after the state got stricter limits.
  /// Webs without a register get theirs once the rest of the state is in order.
  bool run(Budget& budget);

  State& state() { return state_; }
  [[nodiscard]] const State& state() const { return state_; }

 private:
  void run_round();
  void list_conflicted(int rule);
  void list_holders(int resource, int slot);
  [[nodiscard]] std::pair<std::int64_t, std::int64_t> turnover(int node, int row) const;
  void list_range_ends(int row, int slot);
  /// Makes the move, and then the best move of a node that it pushes aside, if the two gain.
  bool try_swap(const Move& move);
  void make(const Move& move);

  State state_;
  Random random_;
  Pricing pricing_;
  Recolouring recolouring_;
  int near_reach_;
  std::vector<int> reach_;  // Per resource, how many slots before a use its node may start.
  std::vector<int> conflicted_;
  std::vector<std::int64_t> barred_until_;
  std::int64_t rounds_ = 0;
};

}  // namespace loopfold::breakout
