// Seeded problems too large for `enumerate`, each built around a schedule. The schedule is placed
// first; then capacities, recurrences and limits are drawn so that it only just keeps them.
#pragma once

#include <cstdint>

#include "loopfold/result.hpp"

namespace loopfold::testing {

struct Planted {
  Problem problem;
  Schedule schedule;  ///< Valid and normalised.
};

/// About this many operations, and no fewer: copies of one body, in which some operations have
/// twins. A copy or twin may differ in its weight or result alone. There are alternatives, long
/// uses that fill a unit, awkward demands, tight register files and late latencies.
Planted plant_schedule(std::uint64_t seed, int operations);

/// Adds rules that the schedule only just keeps. The seed picks among several results with offsets,
/// stage rules, a clock, and named registers with groups and work in place.
Planted plant_rules(Planted planted, std::uint64_t seed);

}  // namespace loopfold::testing
