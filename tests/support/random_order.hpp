// Seeded problems with an issue order, small enough for `enumerate_order`.
#pragma once

#include <cstdint>

#include "loopfold/result.hpp"

namespace loopfold::testing {

/// It has 2 to 6 operations, a `max_ii` and a `max_stages`, and draws a part of the other rules.
Problem random_ordered_problem(std::uint64_t seed);

/// `none`, `length` or `overlap`.
Objective random_ordered_objective(std::uint64_t seed);

}  // namespace loopfold::testing
