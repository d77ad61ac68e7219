// The resource bound for alternatives of unequal amounts. Give each resource a price: an operation
// costs at least its cheapest alternative, and a cycle offers the price of all capacities. The best
// prices are the duals of the linear program that shares the operations out among their
// alternatives. A resource also counts in whole multiples of an amount: 12 lanes serve one use
// of 8.
#pragma once

#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::bounds {

struct SharedDemand {
  Time ii_bound = 0;                 ///< Checked in integers.
  std::vector<int> resources = {};   ///< Those with a price.
  std::vector<int> operations = {};  ///< Those that cannot avoid them.
};

/// Its bound is 0 where the alternatives are all alike in amount, or of very many kinds.
SharedDemand bound_by_alternatives(const Problem& problem);

}  // namespace loopfold::bounds
