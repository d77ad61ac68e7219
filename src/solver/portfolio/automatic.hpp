// The default method. Cheap steps come first, and it stops the moment the bounds meet.
#pragma once

#include "solver/core/method.hpp"
#include "solver/graph/loop.hpp"

namespace loopfold::solving {

void run_automatic(const Task& task, const Loop& loop);

}  // namespace loopfold::solving
