// A problem in the form that the default solver works on, built once for each call.
#pragma once

#include "solver/core/values.hpp"
#include "solver/graph/digraph.hpp"
#include "solver/model/features.hpp"

namespace loopfold {

struct Loop {
  explicit Loop(const Problem& source, Objective objective = Objective::none)
      : problem(source), features(source, objective), graph(source), values(source) {}

  [[nodiscard]] int size() const { return graph.size(); }

  const Problem& problem;
  model::Features features;
  graph::Digraph graph;
  ValueTable values;
};

}  // namespace loopfold
