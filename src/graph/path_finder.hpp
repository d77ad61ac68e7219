// Bellman-Ford in sweeps along the topological order and back, so that few sweeps are needed.
// A positive circuit shows as a circuit among the arcs that last raised each node.
#pragma once

#include <vector>

#include "graph/digraph.hpp"

namespace loopfold::graph {

class PathFinder {
 public:
  explicit PathFinder(const Digraph& graph) : graph_(graph), labels_(graph.size()) {}

  /// Raises `times` as little as every arc needs; `-infinity` marks a node not reached.
  /// False if that runs into a positive circuit.
  bool raise(std::vector<Time>& times, Time ii, Direction direction = Direction::forward);

  /// The longest paths from one node, or backwards to it. No circuit may be positive.
  std::vector<Time> from(int source, Time ii, Direction direction = Direction::forward);

  /// After a failed forward `raise`: the dependences of the circuit found that needs the most II.
  [[nodiscard]] std::vector<int> circuit() const;

  /// After a successful `raise`: the sum of the distances on the path that gave a node its time.
  [[nodiscard]] std::int64_t distance_to(int node) const { return labels_[node].distance; }

  /// Ticks of work since the last call of this.
  std::int64_t take_work();

 private:
  struct Label {
    const Arc* arc = nullptr;
    std::int64_t distance = 0;
    int parent = -1;
    int walk = -1;
    bool pending = false;
  };

  int scan(int node, std::vector<Time>& times, Time ii, Direction direction);
  bool find_circuit();

  const Digraph& graph_;
  std::vector<Label> labels_;
  int on_circuit_ = -1;
  std::int64_t work_ = 0;
};

}  // namespace loopfold::graph
