// A chain whose delays exceed the clock must have a cycle of slack somewhere. Each of its
// dependences is kept anyway, so that is exactly one more cycle between its two ends.
#pragma once

#include <string>

#include "loopfold/problem.hpp"

namespace loopfold::solving {

/// Replaces the clock and the delays by such dependences. Returns why no schedule can meet the
/// clock, or nothing. Throws `Error` if it would take too many.
std::string break_chains(Problem& problem);

}  // namespace loopfold::solving
