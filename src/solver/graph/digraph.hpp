// The dependence graph, stored for fast walks in both directions.
#pragma once

#include <span>
#include <vector>

#include "solver/core/arithmetic.hpp"

namespace loopfold::graph {

/// A dependence as seen from one of its ends.
struct Arc {
  int node = 0;  ///< The other end.
  int dependence = 0;
  Time latency = 0;
  std::int64_t distance = 0;

  [[nodiscard]] Time lag(Time ii) const {
    Time product = 0;
    const bool overflows = __builtin_mul_overflow(distance, ii, &product);
    return overflows || product >= infinity ? -infinity : latency - product;
  }
};

enum class Direction { forward, backward };

class Digraph {
 public:
  Digraph(int nodes, std::span<const Dependence> dependences);
  explicit Digraph(const Problem& problem)
      : Digraph(count(problem.operations), problem.dependences) {}

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int arc_count() const { return count(arcs_) / 2; }

  [[nodiscard]] std::span<const Arc> arcs(int node, Direction direction) const {
    const int list = direction == Direction::forward ? node : size_ + node;
    return {arcs_.data() + first_[list], arcs_.data() + first_[list + 1]};
  }
  [[nodiscard]] std::span<const Arc> out(int node) const { return arcs(node, Direction::forward); }
  [[nodiscard]] std::span<const Arc> in(int node) const { return arcs(node, Direction::backward); }

  /// Topological for the arcs of distance 0 and latency at least 0, as far as they have no circuit.
  [[nodiscard]] const std::vector<int>& order() const { return order_; }

 private:
  void sort_topologically();

  int size_;
  std::vector<int> first_;
  std::vector<Arc> arcs_;
  std::vector<int> order_;
};

}  // namespace loopfold::graph
