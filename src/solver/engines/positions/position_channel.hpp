// Rule: an operation's position lies in its cycle, and is one that it may take.
// Explanation: the one bound, on the cycle or on the position, that was rounded.
// Source: the definition of a position.
#pragma once

#include "solver/lower/order.hpp"
#include "solver/search/solver.hpp"

namespace loopfold::issue {

class PositionChannel : public search::Propagator {
 public:
  /// The first `positions` are those of the tasks, which are the first `cycles`.
  PositionChannel(search::Solver& solver, const AllowedPositions& allowed, int width,
                  const std::vector<int>& operation_of, search::Variables cycles,
                  search::Variables positions);

  bool propagate() override;
  void undo_to(int trail_size) override { head_ = std::min(head_, trail_size); }

 private:
  bool align(int task);

  search::Solver& solver_;
  const AllowedPositions& allowed_;
  int width_;
  const std::vector<int>& operation_of_;
  search::Variables cycles_;
  search::Variables positions_;
  int head_ = 0;
  bool has_begun_ = false;
};

}  // namespace loopfold::issue
