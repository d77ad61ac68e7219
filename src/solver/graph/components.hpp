// Strongly connected components (Tarjan, without recursion).
#pragma once

#include <vector>

#include "solver/graph/digraph.hpp"

namespace loopfold::graph {

struct Components {
  std::vector<int> of;                    ///< Per node. No arc leads to a lower number.
  std::vector<std::vector<int>> members;  ///< Per component, in the graph's order.
};

Components strong_components(const Digraph& graph);

}  // namespace loopfold::graph
