// The one loop of turns. Turns are measured in work, so the clock decides only when a search ends.
#pragma once

#include <algorithm>
#include <cstdint>

#include "solver/core/budget.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::solving {

/// A search that can be taken up again.
class Search {
 public:
  virtual ~Search() = default;

  /// False once nothing is left open, or further turns would not help.
  virtual bool take_turn(std::int64_t ticks) = 0;
};

/// Turns grow, so that an easy question is over at once and a hard one is seldom interrupted.
inline void take_turns(Search& search, Budget& budget) {
  std::int64_t ticks = tuning::first_turn;
  while (search.take_turn(ticks) && !budget.exhausted()) {
    ticks = std::min(ticks + ticks / 2, tuning::longest_turn);
  }
}

}  // namespace loopfold::solving
