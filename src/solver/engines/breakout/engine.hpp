// The breakout search, restarted from the best schedule or from an order that needs few registers.
#pragma once

#include <memory>

#include "solver/bounds/registers/register_bounds.hpp"
#include "solver/engines/engine.hpp"
#include "solver/graph/loop.hpp"

namespace loopfold::breakout {

/// For tables with an entry for each slot, where a cycle has `grain` slots. 0 if some number could
/// overflow a price.
Time largest_suitable_ii(const NormalForm& loop, int grain);

std::unique_ptr<Engine> make_engine(const Task& task, const Loop& loop,
                                    std::shared_ptr<bounds::RegisterBounds> registers,
                                    std::uint64_t seed);

}  // namespace loopfold::breakout
