// Minimises a linear function of times under difference constraints. That program is the dual of
// a minimum-cost flow, and the flow proves the minimum in integers.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::graph {

/// `time[to] - time[from] >= least`.
struct Difference {
  int from = 0;
  int to = 0;
  Time least = 0;
};

struct CheapestTimes {
  std::int64_t cost = 0;  ///< Equals the sum of `flow * least`.
  std::vector<Time> times;
  std::vector<std::int64_t> flows;  ///< Per constraint.
};

/// Minimises the sum of `price * time`, where the prices sum to 0. Absent if there is no minimum,
/// or the numbers are too large to find it in 64 bits.
std::optional<CheapestTimes> cheapest_times(const std::vector<std::int64_t>& prices,
                                            const std::vector<Difference>& constraints);

}  // namespace loopfold::graph
