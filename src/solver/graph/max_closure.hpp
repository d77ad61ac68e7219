// The most valuable set of nodes that no arc leaves: a minimum cut, found by push-relabel. The arcs
// have no capacity, so the last flow stays feasible when the gains change, and the next search
// starts from it. That is what a library's maximum flow cannot do, and most of its callers' speed.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "solver/core/arithmetic.hpp"
#include "solver/core/budget.hpp"

namespace loopfold::graph {

class MaxClosure {
 public:
  MaxClosure(int nodes, const std::vector<std::pair<int, int>>& arcs);

  /// The magnitudes of all gains must add up to less than 2^60.
  void set_gain(int node, std::int64_t gain) {
    excess_[node] += gain - std::exchange(gains_[node], gain);
  }

  /// Finds the largest of the best sets. False if the budget ends first.
  bool solve(Budget& budget);
  [[nodiscard]] bool contains(int node) const { return heights_[node] == size(); }
  [[nodiscard]] int arc_count() const { return count(edges_) / 2; }

 private:
  struct Edge {
    Wide residual = 0;
    int to = 0;
    int reverse = 0;
  };

  [[nodiscard]] int size() const { return count(gains_); }
  void measure_heights();
  void discharge(int node);

  std::vector<int> first_edges_;
  std::vector<Edge> edges_;
  std::vector<std::int64_t> gains_;
  std::vector<std::int64_t> excess_;
  std::vector<int> heights_;  // At most the residual distance to a deficit; `size()` without one.
  std::vector<int> active_;
  std::int64_t work_ = 0;
};

}  // namespace loopfold::graph
