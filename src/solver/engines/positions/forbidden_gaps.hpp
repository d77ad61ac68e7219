// Rule: no two operations share a position of the kernel, and no hazard comes true. A time that is
// narrow enough pushes the bounds of the others out of the gaps that it forbids. A pattern of more
// than two is checked once its times are fixed.
// Explanation: both bounds of the narrow time, and that the other has reached the forbidden gap.
// Source: the pairwise rule of disjunctive scheduling, modulo the kernel.
#pragma once

#include <vector>

#include "solver/lower/order.hpp"
#include "solver/search/solver.hpp"

namespace loopfold::issue {

class ForbiddenGaps : public search::Propagator {
 public:
  /// Cycles or positions.
  struct Times {
    std::vector<search::View> of;  ///< Per operation.
    Time period = 0;
  };

  ForbiddenGaps(search::Solver& solver, Times cycles, Times positions,
                std::vector<const Hazard*> hazards);

  bool propagate() override;

 private:
  /// Raises `later` until it is not from `least` to `most` after `earlier`.
  bool push(search::View earlier, search::View later, Time least, Time most);
  bool keep_apart(const std::vector<int>& narrow, const std::vector<int>& others, Time least,
                  Time most);
  bool keep_positions_distinct();
  bool check_pattern(const Hazard& pattern);

  search::Solver& solver_;
  Times cycles_;
  Times positions_;
  std::vector<const Hazard*> hazards_;
  std::vector<int> holders_;  // Per position of the kernel, the operation fixed there or -1.
  std::vector<search::Literal> reasons_;
};

}  // namespace loopfold::issue
