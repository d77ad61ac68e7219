// The search over orders, for long code under an issue order. Times follow from the order, by
// issuing each operation as early as it can, so one move can lift a whole chain over another.
#pragma once

#include <memory>

#include "solver/engines/positions/engines.hpp"
#include "solver/engines/reordering/windows.hpp"

namespace loopfold::reordering {

/// It lowers the II, and declines every goal with an objective.
std::unique_ptr<Engine> make_engine(issue::Context& context, WindowSolver solve);

}  // namespace loopfold::reordering
