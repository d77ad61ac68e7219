#include "solver/graph/components.hpp"

#include <algorithm>
#include <cassert>

namespace loopfold::graph {

// Walking the arcs backwards completes the components in topological order.
Components strong_components(const Digraph& graph) {
  struct Frame {
    int node;
    int number;
    int next_arc;
  };
  Components components{.of = std::vector<int>(graph.size(), -1), .members = {}};
  std::vector<int> low(graph.size(), -1);
  std::vector<int> open;
  std::vector<Frame> frames;
  int visited = 0;
  int completed = 0;
  const auto visit = [&](int node) {
    low[node] = visited++;
    open.push_back(node);
    frames.push_back({node, low[node], 0});
  };
  for (int root = 0; root < graph.size(); ++root) {
    if (low[root] < 0) {
      visit(root);
    }
    while (!frames.empty()) {
      auto& [node, number, next_arc] = frames.back();
      if (next_arc == count(graph.in(node))) {
        const bool is_root = low[node] == number;
        while (is_root && components.of[node] < 0) {
          components.of[open.back()] = completed;
          open.pop_back();
        }
        completed += is_root ? 1 : 0;
        frames.pop_back();
      } else if (const int other = graph.in(node)[next_arc].node; low[other] < 0) {
        visit(other);
      } else {
        low[node] = components.of[other] < 0 ? std::min(low[node], low[other]) : low[node];
        ++next_arc;
      }
    }
  }
  assert(open.empty() && visited == graph.size());
  components.members.resize(completed);
  for (const int node : graph.order()) {
    components.members[components.of[node]].push_back(node);
  }
  return components;
}

}  // namespace loopfold::graph
