// Rule: `to - from >= least` between variables, with no positive circuit. A bound on one end moves
// the same bound on the other.
// Explanation: the one bound at the other end that is just strong enough.
// Source: bounds propagation of difference constraints, as in a simple temporal network.
#pragma once

#include <span>
#include <vector>

#include "solver/graph/cheapest_times.hpp"
#include "solver/search/solver.hpp"

namespace loopfold::search {

/// The constraints index `variables`, whose initial bounds satisfy them.
class Differences : public Propagator {
 public:
  Differences(Solver& solver, Variables variables, std::span<const graph::Difference> constraints);

  bool propagate() override;
  void undo_to(int trail_size) override { head_ = std::min(head_, trail_size); }

 private:
  Solver& solver_;
  Variables variables_;
  std::vector<int> first_;             // Per view.
  std::vector<std::uint64_t> shifts_;  // Added to a literal, each gives one that it implies.
  int head_ = 0;
};

}  // namespace loopfold::search
