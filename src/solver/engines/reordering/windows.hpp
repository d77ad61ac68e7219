// A stretch of the sequence as a problem of its own, for the exact search. It asks for one cycle
// less, between a few cycles on either side that stay as they are. Registers are only counted.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "solver/engines/reordering/sequence.hpp"

namespace loopfold::reordering {

/// Any schedule of a small problem, if one is found soon.
using WindowSolver = std::function<std::optional<Schedule>(const Problem&)>;

/// Tries to save a cycle in about `length` nodes from the cursor on, which it moves.
bool shorten_window(const Code& code, Sequence& sequence, int length, const WindowSolver& solve);

}  // namespace loopfold::reordering
