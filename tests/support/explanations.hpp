// Tests a propagator against all the solutions of a tiny instance, enumerated without it.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "solver/search/solver.hpp"

namespace loopfold::testing {

struct Range {
  std::int64_t low = 0;
  std::int64_t high = 0;
};

/// Visits every choice of one value from each range.
void each_point(const std::vector<Range>& ranges,
                const std::function<void(const std::vector<std::int64_t>&)>& visit);

/// Makes several random dives under an audit that knows the solutions, so each explanation must
/// imply what it claims in all of them. Where a dive fixes every variable, `is_solution` must
/// accept the trail. Throws `std::logic_error` otherwise.
void check_explanations(
    search::Solver& solver, std::vector<search::Solution> solutions, std::uint64_t seed,
    const std::function<bool()>& is_solution = [] { return true; });

}  // namespace loopfold::testing
