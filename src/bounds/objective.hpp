// Quick lower bounds on each objective at one II, from longest paths and total demands.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "graph/cheapest_times.hpp"
#include "graph/digraph.hpp"
#include "loopfold/result.hpp"

namespace loopfold::bounds {

/// The II is at least the recurrence bound here and below.
std::int64_t objective_bound(const Problem& problem, const graph::Digraph& graph, Time ii,
                             Objective objective);

/// The least sum of lifetimes in one register file, or in all, that the dependences allow.
/// The first times are the operations' starts. Absent if the problem is too large for it.
std::optional<graph::CheapestTimes> shortest_lifetimes(const Problem& problem, Time ii,
                                                       std::optional<int> file = {});

/// A lower bound on one file's MaxLive.
std::int64_t max_live_bound(const Problem& problem, Time ii, int file);

}  // namespace loopfold::bounds
