// Keeps the longest path between every two nodes while the search orders them, and rules out each
// bound on a quotient that would close a positive circuit.
//
// A path's length is linear in the II, so each explanation also holds up to some larger II. The
// least of those is how far a refutation reaches, which lets the search over the II take big steps.
#pragma once

#include <cstdint>
#include <vector>

#include "exact/order/quotients.hpp"

namespace loopfold::exact {

class Closure : public search::Propagator {
 public:
  struct Edge {
    graph::Difference difference;
    std::int64_t slope;
    search::Literal literal;
    int first_change;
    int trail_size;
  };

  /// It rests until `active` is true. Assumed rather than a fact, that keeps every deduction off
  /// the root, where it would have to be explained whether or not the refutation needs it.
  Closure(search::Solver& solver, const Network& network, const Quotients& quotients,
          search::Literal active);

  bool propagate() override;
  void undo_to(int trail_size) override;
  void explain(std::uint64_t data, search::Literal needed, int before,
               std::vector<search::Literal>& reasons) override;

  /// Only at the root, and not for a parametric network.
  void require(const graph::Difference& difference) { required_.push_back(difference); }

  [[nodiscard]] const Distances& least() const { return least_; }
  [[nodiscard]] const std::vector<Edge>& edges() const { return edges_; }
  [[nodiscard]] Time holds_until() const { return holds_until_; }

  /// Appends why a distance is now at least `needed`, a bound that falls by `slope` per II.
  void explain_distance(int from, int to, Time needed, std::int64_t slope,
                        std::vector<search::Literal>& reasons) {
    explain_version({from, to, needed}, slope, count(changes_), reasons);
  }

 private:
  struct Change {
    Time replaced;
    int cell;
    int previous;
    int edge;
  };
  struct Version {
    Time distance;
    int change;  // -1 for the network's own.
  };

  bool start();
  bool add_edge(const graph::Difference& difference, std::int64_t slope, search::Literal literal);
  bool bound_quotients(int from, int to);
  [[nodiscard]] Version oldest_version(const graph::Difference& needed, int changes) const;
  void explain_version(const graph::Difference& needed, std::int64_t slope, int changes,
                       std::vector<search::Literal>& reasons);
  Time collect_path(const graph::Difference& needed, int changes, Wide& slope,
                    std::vector<search::Literal>& reasons);

  search::Solver& solver_;
  const Network& network_;
  const Quotients& quotients_;
  search::Literal active_;
  Distances least_;
  std::vector<int> first_closing_;     // Per cell, into `closing_`.
  std::vector<search::View> closing_;  // The views whose gap leads back across a cell.
  std::vector<int> latest_change_;     // Per cell.
  std::vector<Change> changes_;
  std::vector<Edge> edges_;
  std::vector<graph::Difference> required_;
  std::vector<int> targets_;
  Time holds_until_;
  int head_ = 0;
  int started_at_ = -1;  // A size of the trail.
};

}  // namespace loopfold::exact
