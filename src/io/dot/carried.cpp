// Tools list nodes in program order, where a carried value enters at a phi from further down. Any
// circuit that has no such edge is cut at the edge that closes it, in a depth-first search from its
// first node.
#include "io/dot/carried.hpp"

#include <algorithm>
#include <cassert>

#include "solver/graph/components.hpp"

namespace loopfold::dot {
namespace {

class CircuitCutter {
 public:
  CircuitCutter(Problem& problem, const std::vector<bool>& is_open)
      : dependences_(problem.dependences),
        is_open_(is_open),
        edges_(problem.operations.size()),
        states_(problem.operations.size()) {}

  std::vector<int> cut(const std::vector<bool>& is_phi) {
    std::vector<Dependence> within_iteration = dependences_;
    std::erase_if(within_iteration, [](const Dependence& one) { return one.distance != 0; });
    const auto components =
        graph::strong_components(graph::Digraph(count(edges_), within_iteration));
    for (int edge = count(dependences_) - 1; edge >= 0; --edge) {
      const Dependence& one = dependences_[edge];
      if (one.distance != 0 || components.of[one.from] != components.of[one.to]) {
        continue;
      }
      if (is_open_[edge] && is_phi[one.to] && one.from >= one.to) {
        carry(edge);
      } else {
        edges_[one.from].push_back(edge);
      }
    }
    // A phi that the file lists late is still the likeliest entry to its circuit.
    for (const bool wants_phi : {true, false}) {
      for (int node = 0; node < count(edges_); ++node) {
        if (is_phi[node] || !wants_phi) {
          search_from(node);
        }
      }
    }
    std::ranges::sort(carried_);
    return carried_;
  }

 private:
  enum class State { unvisited, on_path, done };

  void carry(int edge) {
    dependences_[edge].distance = 1;
    carried_.push_back(edge);
  }

  void search_from(int root) {
    if (states_[root] == State::unvisited) {
      enter(root);
    }
    while (!path_.empty()) {
      std::vector<int>& edges = edges_[path_.back()];
      if (edges.empty()) {
        leave(State::done);
        continue;
      }
      const int to = dependences_[edges.back()].to;
      if (states_[to] == State::unvisited) {
        enter(to);
      } else if (states_[to] == State::done || !cut_circuit(to)) {
        edges.pop_back();
      }
    }
  }

  /// The path from `start` closes a circuit. Cuts its last open edge, and goes back to there.
  bool cut_circuit(int start) {
    assert(std::ranges::find(path_, start) != path_.end());
    auto node = path_.rbegin();
    while (!is_open_[edges_[*node].back()] && *node != start) {
      ++node;
    }
    const int tail = *node;
    if (!is_open_[edges_[tail].back()]) {
      return false;
    }
    carry(edges_[tail].back());
    edges_[tail].pop_back();
    while (path_.back() != tail) {
      leave(State::unvisited);
    }
    return true;
  }

  void enter(int node) {
    assert(states_[node] == State::unvisited);
    states_[node] = State::on_path;
    path_.push_back(node);
  }

  void leave(State state) {
    states_[path_.back()] = state;
    path_.pop_back();
  }

  std::vector<Dependence>& dependences_;
  const std::vector<bool>& is_open_;
  std::vector<std::vector<int>> edges_;  // By node: those left to follow, the next one last.
  std::vector<State> states_;
  std::vector<int> path_;
  std::vector<int> carried_;
};

}  // namespace

std::vector<int> infer_carried(Problem& problem, const std::vector<bool>& is_open,
                               const std::vector<bool>& is_phi) {
  if (std::ranges::find(is_open, true) == is_open.end()) {
    return {};
  }
  return CircuitCutter(problem, is_open).cut(is_phi);
}

}  // namespace loopfold::dot
