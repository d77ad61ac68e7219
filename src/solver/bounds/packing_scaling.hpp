// The packing program for hundreds of different demands, where column generation would take
// minutes. It lists every full pattern and finds the duals by iterative scaling: a pattern is used
// in proportion to exp(weight / temperature), and each item's weight in turn moves so that the item
// is covered just as often as needed. Only the final weights are trusted, checked in integers.
#pragma once

#include <cstdint>
#include <optional>

#include "solver/bounds/packing_program.hpp"

namespace loopfold::bounds {

/// Each item is needed `copies` times and fits a slot. Absent if the patterns are too many to list.
std::optional<Weighting> scale_weights(const Knapsack& knapsack, Budget& budget);

}  // namespace loopfold::bounds
