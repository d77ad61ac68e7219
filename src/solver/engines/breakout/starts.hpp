// Where a local search begins. Each start keeps the dependences, and may break any other rule.
#pragma once

#include "solver/bounds/registers/register_need.hpp"
#include "solver/engines/breakout/supernodes.hpp"

namespace loopfold::breakout {

/// Spreads a sequence that needs few registers over one II, giving each operation time in
/// proportion to what it takes of the busy resources.
Schedule spread_sequence(const Supernodes& supernodes, const bounds::Sequence& sequence, Time ii,
                         Budget& budget);

/// Squeezes or stretches a schedule of the supernodes, which keeps its order and so its registers.
Schedule rescale(const Supernodes& supernodes, Schedule schedule, Time ii, Budget& budget);

}  // namespace loopfold::breakout
