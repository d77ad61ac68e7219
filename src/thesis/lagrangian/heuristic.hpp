// The method `lagrangian` (Ayala 2011, section 4.4): the best cut of the dual keeps the dependences
// and nearly the resources, so its stages are kept and the decomp+ model chooses the slots.
#pragma once

#include "solver/core/method.hpp"

namespace loopfold::lagrangian {

/// Throws `Error` without CBC, or if the graph or the model at the least II is too large.
void run_lagrangian(const Task& task);

/// The published dual, one retiming, and the printed model at each II from the MII. Throws
/// likewise.
void run_published_lagrangian(const Task& task);

}  // namespace loopfold::lagrangian
