// The resource bound: total demand over capacity, for each resource and for each group of units
// between which operations can choose.
#pragma once

#include <vector>

#include "loopfold/result.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::bounds {

/// Sorted sets of two or more resources: those among one operation's alternatives, and unions of
/// overlapping ones, up to a fixed number.
std::vector<std::vector<int>> unit_groups(const Problem& problem);

/// Per resource, amount times cycles summed over the uses outside the alternatives.
std::vector<Wide> fixed_demands(const Problem& problem);

/// The same, plus what no choice of alternative avoids.
std::vector<Wide> unavoidable_demands(const Problem& problem);

/// What the operation takes of a sorted group of resources, with its cheapest alternative.
Wide least_demand(const Operation& operation, const std::vector<int>& group);

/// The busiest resource or group. Its bound is 0, with no resources, if nothing is used.
Certificate resource_bound(const Problem& problem);

}  // namespace loopfold::bounds
