// The dependences between a listing's instructions.
#pragma once

#include <vector>

#include "io/listing/body.hpp"

namespace loopfold::listing {

/// From each write of a register to its readers. Renaming makes every other order unnecessary,
/// except before a write in place, which waits for the previous write and its readers, and where
/// real registers hold a value before or after the loop, or hold one that nothing reads.
std::vector<Dependence> register_dependences(const Body& body);

/// Appends what keeps accesses to one place in order. It stops early, with more than
/// `model::max_dependences` in the list, where there are too many.
void add_memory_dependences(const Body& body, std::vector<Dependence>& dependences);

}  // namespace loopfold::listing
