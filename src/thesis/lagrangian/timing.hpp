// The direct+ model at one II without its resources: windows and lags, and the size of their graph.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "loopfold/result.hpp"
#include "thesis/lagrangian/cut.hpp"

namespace loopfold::lagrangian {

/// For `length` it has one more operation, the schedule's end.
struct Timing {
  Time ii = 0;
  Network network = {};
  std::vector<std::int64_t> weights = {};
};

/// Absent if the dependences and limits alone rule the II out.
std::optional<Timing> timing_at(const Problem& problem, Time ii, Objective objective);

/// Ends each window `reach` after it opens, at the latest.
Network trimmed(const Network& network, Time reach);

/// Drops each lag that a path through a third operation implies. Leaves a large network as it is.
void drop_implied_lags(Network& network);

/// About 150 MB.
inline constexpr std::int64_t most_arcs = 2'000'000;

/// The arcs of the trimmed graph, and the multipliers.
std::int64_t graph_size(const Problem& problem, const Timing& timing, Time reach);
/// Throws `Error` if that is above `most_arcs`.
void require_small_graph(const Problem& problem, const Timing& timing, Time reach);

}  // namespace loopfold::lagrangian
