// The longest path between every two nodes while a search adds edges and takes them back. Every
// earlier value is kept, so that any distance can be traced to the edges that made it.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/engines/exact/distance_matrix.hpp"
#include "solver/search/solver.hpp"

namespace loopfold::exact {

class PathHistory {
 public:
  struct Edge {
    graph::Difference difference;
    std::int64_t slope;     ///< What it loses when the II rises by one.
    search::Reason reason;  ///< One literal, or several stored.
    int first_change = 0;
    int trail_size = 0;
  };
  struct Path {
    Time length = 0;
    Wide slope = 0;
  };

  PathHistory(search::Solver& solver, const DistanceMatrix& matrix)
      : solver_(solver),
        matrix_(matrix),
        least_(matrix.least),
        latest_change_(matrix.size() * matrix.size(), -1) {}

  [[nodiscard]] const Distances& least() const { return least_; }
  [[nodiscard]] const std::vector<Edge>& edges() const { return edges_; }
  /// A point in the history, to explain from later.
  [[nodiscard]] int now() const { return count(changes_); }

  [[nodiscard]] bool closes_positive_circuit(const graph::Difference& edge) const {
    return edge.least + least_(edge.to, edge.from) > 0;
  }

  /// The edge closes no positive circuit. Calls `on_rise(from, to)` for each distance that it
  /// raises. If that returns false it stops half done, and must be undone.
  template <typename OnRise>
  bool add(const Edge& edge, const OnRise& on_rise) {
    const auto [from, to, weight] = edge.difference;
    if (!begin_edge(edge)) {
      return true;
    }
    for (int before = 0; before < least_.size(); ++before) {
      const Time head = least_(before, from) + weight;
      if (head <= least_(before, to)) {
        continue;
      }
      solver_.charge(2 * count(targets_));
      for (const int after : targets_) {
        if (raise(before, after, head + least_(to, after)) && !on_rise(before, after)) {
          return false;
        }
      }
    }
    return true;
  }

  void undo_to(int trail_size);

  void explain(const Edge& edge, std::vector<search::Literal>& reasons) {
    solver_.recall(edge.reason, reasons);
  }
  /// Appends the literals of the oldest path from before `when` that is as long as needed.
  Path explain(const graph::Difference& needed, int when, std::vector<search::Literal>& reasons);

 private:
  struct Change {
    Time replaced;
    int cell;
    int previous;
    int edge;
  };
  struct Version {
    Time distance;
    int change;  // -1 for the matrix's own.
  };

  /// False if the edge is implied.
  bool begin_edge(Edge edge);

  bool raise(int from, int to, Time distance) {
    if (distance <= least_(from, to)) {
      return false;
    }
    const int cell = from * least_.size() + to;
    changes_.push_back({least_(from, to), cell, latest_change_[cell], count(edges_) - 1});
    latest_change_[cell] = now() - 1;
    least_(from, to) = distance;
    return true;
  }

  [[nodiscard]] Version oldest_version(const graph::Difference& needed, int when) const;

  search::Solver& solver_;
  const DistanceMatrix& matrix_;
  Distances least_;
  std::vector<int> latest_change_;  // Per cell.
  std::vector<Change> changes_;
  std::vector<Edge> edges_;
  std::vector<int> targets_;  // The nodes that the new edge brings further from its source.
};

}  // namespace loopfold::exact
