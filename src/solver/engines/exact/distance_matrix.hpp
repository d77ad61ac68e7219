// A subproblem reduced to the times that need searching, with the least distance between every two.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "solver/engines/exact/constraint_graph.hpp"
#include "solver/engines/exact/distances.hpp"
#include "solver/engines/exact/workload.hpp"

namespace loopfold::exact {

/// Node `t` is the workload's task `t`. Other nodes hold nothing.
struct DistanceMatrix {
  Subproblem subproblem;
  Distances least;
  /// What each distance loses when the II rises by one. Only if the matrix is parametric, that
  /// is, says nothing that holds at this II alone.
  Distances slope;
  int zero = 0;  ///< The node at time 0: the origin, if the objective counts from it.
  int end = -1;  ///< For the objective `length`.
  std::vector<std::int64_t> weights;  ///< Per node; all 0 but for `weighted` and `stalls`.
  std::vector<Lifetime> lifetimes;
  std::vector<std::int64_t> register_limits;  ///< Per file, or `infinity`.
  /// Under `same_stage` lists: cycle 0, and the nodes that lie whole IIs from it.
  int kernel = -1;
  std::vector<int> stage_begins;
  const Webs* webs = nullptr;  ///< If the subproblem assigns registers.

  [[nodiscard]] int size() const { return least.size(); }
  [[nodiscard]] bool parametric() const { return slope.size() > 0; }
  [[nodiscard]] Time earliest(int node) const { return least(zero, node); }
  [[nodiscard]] Time latest(int node) const { return -least(node, zero); }

  /// How far from time 0 any node can lie.
  [[nodiscard]] Time widest_reach() const {
    Time reach = 0;
    for (int node = 0; node < size(); ++node) {
      reach = std::max({reach, -earliest(node), latest(node)});
    }
    return reach;
  }
};

/// A time per node and an alternative per task.
struct Assignment {
  std::vector<Time> times;
  std::vector<int> modes;
  std::vector<int> registers = {};  ///< Per web, if the subproblem assigns them.
};

}  // namespace loopfold::exact
