// A finished CBC tree is a floating-point opinion. It becomes a proof only when the exact search,
// asked the same question, agrees; where they differ, the exact search's schedule is taken.
#pragma once

#include "solver/core/method.hpp"

namespace loopfold::ilp {

/// Checks the claim that this II has no schedule or, if the incumbent has one there, no better one.
/// The incumbent gets what is proven or found of this II, and nothing else.
void confirm_claim(const Task& task, Time ii, Budget& budget);

}  // namespace loopfold::ilp
