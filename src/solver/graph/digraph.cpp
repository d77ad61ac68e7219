#include "solver/graph/digraph.hpp"

#include <cassert>
#include <numeric>
#include <utility>

namespace loopfold::graph {

Digraph::Digraph(int nodes, std::span<const Dependence> dependences)
    : size_(nodes), first_(2 * nodes + 1), arcs_(2 * dependences.size()) {
  for (const Dependence& dependence : dependences) {
    assert(dependence.from >= 0 && dependence.from < nodes);
    assert(dependence.to >= 0 && dependence.to < nodes);
    ++first_[dependence.from];
    ++first_[nodes + dependence.to];
  }
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  for (int index = count(dependences) - 1; index >= 0; --index) {
    const auto& [from, to, latency, distance, kind, late, result, in_place, forwarded_at] =
        dependences[index];
    arcs_[--first_[from]] = {to, index, latency, distance};
    arcs_[--first_[nodes + to]] = {from, index, latency, distance};
  }
  sort_topologically();
  assert(count(order_) == nodes);
}

// A depth-first walk that lists each node after its predecessors, and so keeps program order.
void Digraph::sort_topologically() {
  order_.reserve(size_);
  std::vector<int> next_arc(size_, -1);
  std::vector<int> stack;
  stack.reserve(size_);
  const auto visit = [&](int node) {
    if (next_arc[node] < 0) {
      next_arc[node] = 0;
      stack.push_back(node);
    }
  };
  for (int root = 0; root < size_; ++root) {
    visit(root);
    while (!stack.empty()) {
      const int node = stack.back();
      if (next_arc[node] == count(in(node))) {
        order_.push_back(node);
        stack.pop_back();
      } else if (const Arc& arc = in(node)[next_arc[node]++];
                 arc.distance == 0 && arc.latency >= 0) {
        visit(arc.node);
      }
    }
  }
}

}  // namespace loopfold::graph
