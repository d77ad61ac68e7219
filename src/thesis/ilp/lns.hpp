// The method `lns` (Dupont de Dinechin, 2007): the direct+ model, cut down to windows around the
// best schedule. It first takes one slot out of the kernel, to go from II to II - 1, and then
// lowers the objective. Windows widen when they hold nothing better and narrow when a search runs
// long.
#pragma once

#include "solver/core/method.hpp"

namespace loopfold::ilp {

/// Throws `Error` without CBC, or if the smallest neighbourhood's model is too large.
void run_lns(const Task& task);

}  // namespace loopfold::ilp
