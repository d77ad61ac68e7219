// Longest paths in the dependence graph at one II, where an arc weighs `latency - distance * II`.
#pragma once

#include <optional>
#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::graph {

/// The least starts, none below 0, that keep every dependence. Absent if a circuit is positive.
std::optional<std::vector<Time>> earliest_starts(const Problem& problem, Time ii);

/// Per operation, the least time from its start to the schedule's end. Absent likewise.
std::optional<std::vector<Time>> tails(const Problem& problem, Time ii);

/// `[from][to]`, `-infinity` where no path leads and 0 on the diagonal. Absent likewise.
std::optional<std::vector<std::vector<Time>>> all_longest_paths(const Problem& problem, Time ii);

}  // namespace loopfold::graph
