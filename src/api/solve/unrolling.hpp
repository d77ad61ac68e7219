// The choice of the unroll factor. Each factor that could still beat the best II per iteration gets
// a turn, the most promising first, and the turns double until every factor is settled.
#pragma once

#include <cstdint>

#include "loopfold/options.hpp"

namespace loopfold::solving {

struct Solved {
  Result result;
  std::int64_t ticks = 0;
  bool was_cut_short = false;
};

/// At the one factor of the options. No II below `least_ii` has a schedule there.
Solved solve_at_factor(const Problem& problem, const Options& options, Time least_ii = 1);

Result solve_at_best_factor(const Problem& problem, const Options& options);

}  // namespace loopfold::solving
