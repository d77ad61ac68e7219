// The normal form with its dependence graph: what the default solver works on.
#pragma once

#include <algorithm>
#include <vector>

#include "solver/core/normal_form.hpp"
#include "solver/graph/digraph.hpp"

namespace loopfold {

struct Loop : NormalForm {
  explicit Loop(const Problem& source, Objective objective = Objective::none)
      : NormalForm(source, objective), graph(source) {}

  [[nodiscard]] int size() const { return graph.size(); }

  graph::Digraph graph;
};

/// Per operation: where the search for the tails begins.
inline std::vector<Time> durations(const Problem& problem) {
  std::vector<Time> times(problem.operations.size());
  std::ranges::transform(problem.operations, times.begin(), &Operation::duration);
  return times;
}

}  // namespace loopfold
