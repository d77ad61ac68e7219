// Which edges of a data-flow graph lead into the next iteration, where the graph does not say.
#pragma once

#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::dot {

/// Gives distance 1 to some dependences that are `is_open`, so that no circuit with an open one is
/// left at distance 0. Returns them in order. `is_phi` is by operation.
std::vector<int> infer_carried(Problem& problem, const std::vector<bool>& is_open,
                               const std::vector<bool>& is_phi);

}  // namespace loopfold::dot
