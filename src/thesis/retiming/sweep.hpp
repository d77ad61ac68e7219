// Drives a label-correcting search over the dependences. Components are settled one at a time in
// topological order, so a change never has to travel through the rest of the graph twice.
#pragma once

#include <deque>
#include <vector>

#include "solver/core/budget.hpp"
#include "solver/graph/components.hpp"

namespace loopfold::retiming {

class Sweep {
 public:
  explicit Sweep(const Problem& problem)
      : problem_(problem), graph_(problem), components_(graph::strong_components(graph_)) {}

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const graph::Digraph& graph() const { return graph_; }
  [[nodiscard]] const graph::Components& components() const { return components_; }
  [[nodiscard]] bool share_circuit(int one, int other) const {
    return components_.of[one] == components_.of[other];
  }

  /// Calls `relax` on indices of dependences until none changes its target's label, which it says
  /// by returning true. False if the budget ends first or `diverges` says so of a component.
  template <typename Relax, typename Diverges>
  bool settle(Relax relax, Diverges diverges, Budget& budget) const {
    std::vector<bool> waiting(graph_.size(), true);
    std::deque<int> queue;
    for (const std::vector<int>& members : components_.members) {
      queue.assign(members.begin(), members.end());
      for (std::size_t steps = 1; !queue.empty(); ++steps) {
        const int op = queue.front();
        queue.pop_front();
        waiting[op] = false;
        for (const graph::Arc& arc : graph_.out(op)) {
          if (relax(arc.dependence) && !waiting[arc.node]) {
            waiting[arc.node] = true;
            queue.push_back(arc.node);
          }
        }
        if (!budget.spend(4 + 2 * count(graph_.out(op))) ||
            (steps % members.size() == 0 && diverges(members))) {
          return false;
        }
      }
    }
    return true;
  }

 private:
  const Problem& problem_;
  graph::Digraph graph_;
  graph::Components components_;
};

}  // namespace loopfold::retiming
