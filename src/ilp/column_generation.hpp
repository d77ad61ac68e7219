// The bound method `colgen`: the linear relaxation of a Dantzig-Wolfe master, by column generation
// in two phases (Ayala 2011, section 3.4). Each round's duals, less what the best set of each slot
// could still gain, are a bound in integers, so stopping early loses no validity.
#pragma once

#include "core/method.hpp"

namespace loopfold::ilp {

/// The arguments must outlive the result, which throws `Error` at an II whose model is refused.
/// Each operation fits a slot alone.
Relaxation column_generation(const Problem& problem, const Options& options, Budget& budget);

}  // namespace loopfold::ilp
