// The normal form with its dependence graph: what the default solver works on.
#pragma once

#include "solver/core/normal_form.hpp"
#include "solver/graph/digraph.hpp"

namespace loopfold {

struct Loop : NormalForm {
  explicit Loop(const Problem& source, Objective objective = Objective::none)
      : NormalForm(source, objective), graph(source) {}

  [[nodiscard]] int size() const { return graph.size(); }

  graph::Digraph graph;
};

}  // namespace loopfold
