// Seeded loops as a compiler would hand them over for a real processor: copies of one body, issue
// slots and units to choose from, a two-cycle multiplier, and few registers.
#pragma once

#include <cstdint>

#include "loopfold/problem.hpp"

namespace loopfold::testing {

/// With exactly this many operations. Up to about five, `enumerate` can solve it.
Problem processor_problem(std::uint64_t seed, int operations);

}  // namespace loopfold::testing
