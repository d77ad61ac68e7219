// Projects a subproblem onto the operations that hold a scarce resource or count for the objective.
// Longest paths carry every other constraint, and the rest of a schedule is filled in afterwards.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "solver/core/budget.hpp"
#include "solver/engines/exact/distance_matrix.hpp"
#include "solver/graph/path_finder.hpp"

namespace loopfold::exact {

class Projection {
 public:
  enum class State { open, refuted, too_large };

  Projection(const Loop& loop, const Workload& workload, const Subproblem& subproblem,
             bool parametric, Budget& budget);

  /// `too_large` also if the budget ended.
  [[nodiscard]] State state() const { return state_; }
  /// If refuted: the last II at which the same circuit refutes it.
  [[nodiscard]] Time refuted_until() const { return refuted_until_; }
  /// Before the matrix is taken: whether a search could have to crawl through many stages.
  [[nodiscard]] bool has_wide_windows() const;
  /// Whether a smaller II would lower none of the distances.
  [[nodiscard]] bool holds_below() const { return holds_below_; }
  /// Only once.
  [[nodiscard]] DistanceMatrix take_matrix() { return std::move(matrix_); }

  [[nodiscard]] Schedule complete(const Assignment& assignment) const;
  /// A schedule's times as the matrix sees them. It need not answer the subproblem.
  [[nodiscard]] Assignment restrict(const Schedule& schedule) const;

 private:
  void choose_nodes();
  bool has_positive_circuit(graph::PathFinder& finder);
  bool measure_paths(graph::PathFinder& finder, Budget& budget);
  void anchor_components(Budget& budget);
  [[nodiscard]] std::vector<int> choose_anchors() const;
  [[nodiscard]] Time widest_window() const;
  void narrow_wide_windows(Budget& budget);
  void shift_components(std::vector<Time>& times, const std::vector<char>& seeded) const;

  const Loop& loop_;
  const Problem& problem_;
  const Workload& workload_;
  ConstraintGraph graph_;
  graph::Components components_;
  std::vector<Dependence> inner_arcs_;
  std::vector<Dependence> crossing_arcs_;
  std::optional<graph::Digraph> inner_;
  std::vector<int> kept_;    // Per matrix node, its node in the graph.
  std::vector<int> anchor_;  // Per matrix node, the anchor of its component.
  DistanceMatrix matrix_;    // Its scalars stay valid after it is taken.
  State state_ = State::too_large;
  Time refuted_until_ = 0;
  bool holds_below_ = false;
};

}  // namespace loopfold::exact
