// The bound method `colgen`: the linear relaxation of a Dantzig-Wolfe master. Smaller programs go
// first; they settle many IIs, and otherwise give the master its first columns.
#pragma once

#include "solver/core/method.hpp"

namespace loopfold::ilp {

/// The arguments must outlive the result, which throws `Error` at an II whose model is refused.
/// Each operation fits a slot alone.
Relaxation colgen_relaxation(const Problem& problem, const Options& options, Budget& budget);

}  // namespace loopfold::ilp
