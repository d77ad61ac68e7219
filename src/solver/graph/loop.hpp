// A problem in the form that the default solver works on, built once for each call.
#pragma once

#include "solver/core/values.hpp"
#include "solver/graph/digraph.hpp"

namespace loopfold {

struct Loop {
  explicit Loop(const Problem& source) : problem(source), graph(source), values(source) {}

  [[nodiscard]] int size() const { return graph.size(); }

  const Problem& problem;
  graph::Digraph graph;
  ValueTable values;
};

}  // namespace loopfold
