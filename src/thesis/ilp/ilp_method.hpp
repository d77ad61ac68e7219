// The method `ilp`: one integer program per II, from the lower bound up to a heuristic schedule's,
// then the objective at the best II (Ayala 2011, section 2.4.4). The packing bound goes first and
// adds its weights as a resource, in place of the clique cuts of a commercial solver. What only a
// search tree shows is confirmed before it counts.
#pragma once

#include "solver/core/method.hpp"

namespace loopfold::ilp {

/// Throws `Error` without CBC, or if the model at the least II is refused.
void run_ilp(const Task& task);

}  // namespace loopfold::ilp
