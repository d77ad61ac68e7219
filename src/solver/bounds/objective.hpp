// Quick lower bounds on each objective at one II, from longest paths and total demands.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "loopfold/result.hpp"
#include "solver/graph/cheapest_times.hpp"
#include "solver/graph/digraph.hpp"

namespace loopfold::bounds {

/// The II is at least the recurrence bound here and below.
std::int64_t objective_bound(const Problem& problem, const graph::Digraph& graph, Time ii,
                             Objective objective);

/// The same for the length, given each operation's earliest start and its tail.
Time length_bound(const Problem& problem, const std::vector<Time>& heads,
                  const std::vector<Time>& tails);

/// The same for the MaxLive of each register file.
std::vector<std::int64_t> least_max_live(const Problem& problem, Time ii);

/// The least sum of lifetimes that the dependences allow.
/// The first times are the operations' starts. Absent if the problem is too large for it.
std::optional<graph::CheapestTimes> shortest_lifetimes(const Problem& problem, Time ii);
/// The same for the expected stalls.
std::optional<graph::CheapestTimes> fewest_stalls(const Problem& problem, Time ii);
/// What a call of either should be charged.
std::int64_t ticks_for_shortest_lifetimes(const Problem& problem);

}  // namespace loopfold::bounds
