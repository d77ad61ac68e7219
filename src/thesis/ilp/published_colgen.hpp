// Column generation as the thesis ran it (Ayala 2011, section 3.4). Every II begins anew with the
// singleton sets. A round solves the master and then one knapsack per slot, and each knapsack that
// beats its slot's price adds one column. Theorem 3 is not used.
#pragma once

#include "solver/core/method.hpp"

namespace loopfold::ilp {

/// The arguments must outlive the result, which throws `Error` at an II whose model is refused.
/// Each operation fits a slot alone. The duals are checked in integers, so its answers are proofs.
Relaxation published_colgen_relaxation(const Problem& problem, const Options& options,
                                       Budget& budget);

}  // namespace loopfold::ilp
