// Bounds a linear function of the times under the order chosen so far: a minimum-cost flow gives
// its exact minimum, and the edges that carry flow are the reason.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/exact/path_history.hpp"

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
