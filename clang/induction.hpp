// Frees accesses to memory from the pointer that they step along. If a pointer grows by a constant,
// an access can take whichever value it has at the time and make up the difference in its offset.
// That needs no copy of the pointer, and lets a load run ahead of a store that increments it.
#pragma once

#include "dependences.hpp"

namespace loopfold::plugin {

// Turns every read of such a pointer that the target allows into a `LooseBase`.
void loosen_bases(Body& body, const Machine& machine);

// What keeps each such offset within its range.
std::vector<Arc> offset_arcs(const Body& body);

}  // namespace loopfold::plugin
