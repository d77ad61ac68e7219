// Iterative modulo scheduling (Rau, MICRO 1994).
#pragma once

#include "core/method.hpp"

namespace loopfold::heuristics {

/// Tries rising IIs until one has a schedule, and offers it to the incumbent.
void run_ims(const Task& task);

}  // namespace loopfold::heuristics
