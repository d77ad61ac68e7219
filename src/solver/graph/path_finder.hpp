// Bellman-Ford in sweeps along the topological order and back, so that few sweeps are needed.
// Where long paths run across that order, the sweeps give way to passes that each sort only what
// is about to rise, along the arcs that will raise it (Goldberg and Radzik, 1993).
// A positive circuit shows as a circuit among the arcs that last raised each node.
#pragma once

#include <vector>

#include "solver/graph/digraph.hpp"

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
    bool listed = false;  // Only within `list_rising`.
  };

  /// Calls `on_wake` for each node that it makes pending.
  template <typename OnWake>
  void scan(int node, std::vector<Time>& times, Time ii, Direction direction,
            const OnWake& on_wake);
  bool finish_in_passes(std::vector<Time>& times, Time ii, Direction direction);
  /// What the pending roots reach by arcs without slack, each node after those that it leads to.
  std::vector<int> list_rising(const std::vector<int>& roots, const std::vector<Time>& times,
                               Time ii, Direction direction);
  bool find_circuit();

  const Digraph& graph_;
  std::vector<Label> labels_;
  int on_circuit_ = -1;
  std::int64_t work_ = 0;
};

}  // namespace loopfold::graph
