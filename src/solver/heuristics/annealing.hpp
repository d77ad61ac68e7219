// Simulated annealing for loops that are short of registers, where placing everything as early as
// it can go is the wrong instinct. Dependences always hold, since a move pushes along whatever is
// in its way. Overloaded slots are allowed, at a price that rises until they are gone.
#pragma once

#include <cstdint>

#include "solver/core/method.hpp"
#include "solver/core/random.hpp"
#include "solver/graph/digraph.hpp"

namespace loopfold::heuristics {

/// Whether registers matter, and the numbers are small enough for tables indexed by slot.
bool suits_annealing(const Task& task, Time ii);

/// Cools once, in about this many ticks, and offers what improves on the incumbent.
void anneal(const Task& task, const graph::Digraph& graph, Time ii, std::int64_t ticks,
            Random& random);

}  // namespace loopfold::heuristics
