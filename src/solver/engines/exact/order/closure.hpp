// Rule: each bound on a quotient is an edge between two times, and no circuit of edges is positive.
// A bound that would close one is ruled out.
// Explanation: the bounds on the oldest path that is long enough to close the circuit.
// Source: theory propagation for difference constraints, on an incremental matrix of longest paths.
//
// A path's length is linear in the II, so each explanation also holds up to some larger II. The
// least of those is how far a refutation reaches, which lets the search over the II take big steps.
#pragma once

#include <cassert>
#include <cstdint>
#include <vector>

#include "solver/engines/exact/order/path_history.hpp"
#include "solver/engines/exact/order/quotients.hpp"

namespace loopfold::exact {

class Closure : public search::Propagator {
 public:
  /// It rests until `active` is true. Assumed rather than a fact, that keeps every deduction off
  /// the root, where it would have to be explained whether or not the refutation needs it.
  Closure(search::Solver& solver, const DistanceMatrix& matrix, const Quotients& quotients,
          search::Literal active);

  bool propagate() override;
  void undo_to(int trail_size) override;
  void explain(std::uint64_t data, search::Literal needed, int before,
               std::vector<search::Literal>& reasons) override;

  /// Adds an edge for good.
  void require(const graph::Difference& difference) {
    assert(solver_.trail().level() == 0 && !matrix_.parametric());
    required_.push_back(difference);
  }
  /// False after a conflict.
  bool add_edge(const PathHistory::Edge& edge);

  [[nodiscard]] PathHistory& paths() { return paths_; }
  [[nodiscard]] Time holds_until() const { return holds_until_; }

 private:
  bool start();
  [[nodiscard]] PathHistory::Edge edge_of(search::Literal literal) const;
  bool bound_quotients(int from, int to);
  /// Appends why an edge would have closed a positive circuit.
  void explain_circuit(const graph::Difference& edge, std::int64_t slope, int when,
                       std::vector<search::Literal>& reasons);

  search::Solver& solver_;
  const DistanceMatrix& matrix_;
  const Quotients& quotients_;
  search::Literal active_;
  PathHistory paths_;
  std::vector<int> first_closing_;     // Per cell, into `closing_`.
  std::vector<search::View> closing_;  // The views whose gap leads back across a cell.
  std::vector<graph::Difference> required_;
  Time holds_until_;
  int head_ = 0;
  int started_at_ = -1;  // A size of the trail.
};

}  // namespace loopfold::exact
