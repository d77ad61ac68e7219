// Packing first and staging afterwards. Where only the circuits tie operations to slots, the least
// II is a matter of vector bin packing, at which placing operations in the order of their
// dependences does badly.
#pragma once

#include <memory>

#include "solver/engines/engine.hpp"
#include "solver/graph/loop.hpp"

namespace loopfold::packing {

/// The operations that it would pack, or 0 unless the loop is of that kind.
int items_to_pack(const Task& task, const Loop& loop);

/// The loop has such operations.
std::unique_ptr<Engine> make_engine(const Task& task, const Loop& loop, std::uint64_t seed);

}  // namespace loopfold::packing
