// A chain whose delays exceed the clock must have a cycle of slack somewhere. Each of its
// dependences is kept anyway, so that is exactly one more cycle between its two ends.
#pragma once

#include "solver/lower/lowering.hpp"

namespace loopfold::solving {

/// Replaces the clock and the delays by such dependences. Throws `Error` if it would take too many.
void break_chains(Lowered& lowered, Budget& budget);

}  // namespace loopfold::solving
