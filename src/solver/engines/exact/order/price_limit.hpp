// Rule: under the order chosen so far, some times keep a linear function of them within a limit. A
// minimum-cost flow gives its exact minimum. It only fails, and never prunes.
// Explanation: the edges that carry flow. For a weighted sum, whose minimum is at the earliest
// times, the paths that delay its nodes.
// Source: the duality of difference constraints and minimum-cost flow.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/engines/exact/order/path_history.hpp"

namespace loopfold::exact {

class PriceLimit : public search::Propagator {
 public:
  /// It comes after the closure, whose matrix is not parametric.
  PriceLimit(search::Solver& solver, const DistanceMatrix& matrix, PathHistory& paths,
             std::int64_t limit);

  bool propagate() override;
  void undo_to(int trail_size) override;

  /// Only at the root.
  void lower_limit(std::int64_t limit);

  /// Times that keep the order and the limit. Empty if the earliest times do.
  [[nodiscard]] const std::vector<Time>& witness() const { return witness_; }

 private:
  bool check_earliest_times();
  bool find_witness();

  search::Solver& solver_;
  const DistanceMatrix& matrix_;
  PathHistory& paths_;
  std::int64_t limit_;
  std::vector<std::int64_t> prices_;
  std::vector<graph::Difference> constraints_;
  int fixed_constraints_ = 0;
  std::vector<Time> witness_;
  int checked_edges_ = 0;
};

}  // namespace loopfold::exact
