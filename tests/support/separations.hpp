// For the oracle: the least `time[to] - time[from]` of every pair of nodes, kept transitively
// closed.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::testing {

class Separations {
 public:
  /// The separation of two nodes that nothing ties.
  static constexpr Time any = -(Time{1} << 60);

  explicit Separations(int nodes)
      : nodes_(nodes), table_(static_cast<std::size_t>(nodes) * nodes, any) {
    for (int node = 0; node < nodes; ++node) {
      table_[node * nodes + node] = 0;
    }
  }

  [[nodiscard]] Time least(int from, int to) const { return table_[from * nodes_ + to]; }

  /// Adds `time[to] - time[from] >= separation`. False if that contradicts the others.
  bool require(int from, int to, Time separation) {
    if (separation <= least(from, to)) {
      return true;
    }
    if (separation + least(to, from) > 0) {
      return false;
    }
    for (int before = 0; before < nodes_; ++before) {
      const Time head = least(before, from);
      for (int after = 0; head != any && after < nodes_; ++after) {
        if (least(to, after) != any) {
          Time& entry = table_[before * nodes_ + after];
          entry = std::max(entry, head + separation + least(to, after));
        }
      }
    }
    return true;
  }

 private:
  int nodes_;
  std::vector<Time> table_;
};

}  // namespace loopfold::testing
