// Random problems that enumeration cannot do, for their size or for their numbers. Runs that differ
// in seed, threads, budget, hint, method and order must not contradict one another's proofs.
#pragma once

#include <cstdint>

#include "soak/lib/metamorphic.hpp"

namespace loopfold::soak {

/// Up to 25 operations with every feature. Now and then it is several copies of one body.
Problem medium_problem(std::uint64_t seed);

/// Up to 50 operations on a processor with units to choose from and few registers, or now and then
/// up to 200 with awkward demands.
Problem crowded_problem(std::uint64_t seed);

/// A few operations, with some kinds of number at or near the largest that `validate` accepts.
Problem extreme_problem(std::uint64_t seed);

/// Solves the problem in several ways, for an objective that the seed picks.
void compare_rivals(const Problem& problem, std::uint64_t seed, std::int64_t effort,
                    Comparisons& comparisons);

}  // namespace loopfold::soak
