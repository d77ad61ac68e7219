// The bound method `lp`: the linear relaxation of a formulation, with its duals checked in integers.
#pragma once

#include "core/method.hpp"

namespace loopfold::ilp {

/// The arguments must outlive the result, which throws `Error` at an II whose model is refused.
Relaxation lp_relaxation(const Problem& problem, const Options& options, Budget& budget);

}  // namespace loopfold::ilp
