// The oracle's part for `Objective::stalls`.
#pragma once

#include "support/enumerate.hpp"

namespace loopfold::testing {

/// The fewest stalls at this II.
Optimum enumerate_stalls(const Problem& problem, Time ii);

}  // namespace loopfold::testing
