// Scheduling under time lags alone, with a cost that depends on each start, as a minimum cut
// (Möhring, Schulz, Stork and Uetz, 2003). A node stands for "this operation has started by this
// time". Lags are implications between nodes, so the schedules are the closed sets of the graph.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "loopfold/problem.hpp"
#include "solver/core/budget.hpp"
#include "solver/graph/cheapest_times.hpp"
#include "solver/graph/max_closure.hpp"

namespace loopfold::lagrangian {

using Lag = graph::Difference;

/// Both `first` and `last`, taken as schedules, keep every lag.
struct Network {
  std::vector<Time> first = {};
  std::vector<Time> last = {};
  std::vector<Lag> lags = {};
};

/// An upper bound on the number of arcs in the network's graph.
std::int64_t arc_count(const Network& network);

/// The graph is built once; only its capacities change from one call to the next.
class CutSolver {
 public:
  explicit CutSolver(const Network& network);

  /// The cheapest starts, counted from `first`, like the inner index of `costs`; of those, the
  /// earliest. The differences between the costs of successive times must add up, in magnitude, to
  /// less than 2^60. Absent if the budget ends first.
  std::optional<std::vector<int>> cheapest_delays(
      const std::vector<std::vector<std::int64_t>>& costs, Budget& budget);

  [[nodiscard]] int node_count() const { return first_nodes_.back(); }
  [[nodiscard]] int arc_count() const { return closure_.arc_count(); }

 private:
  std::vector<int> first_nodes_;  // Per operation, and one more.
  graph::MaxClosure closure_;
};

}  // namespace loopfold::lagrangian
