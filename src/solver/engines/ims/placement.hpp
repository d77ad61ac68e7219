// One pass of iterative modulo scheduling at one II. Operations are placed by urgency at their
// first free slot. One that finds none takes a slot by force, and whatever a placement conflicts
// with goes back into the queue, until all are placed or the allowance of placements is spent.
#pragma once

#include <optional>
#include <vector>

#include "solver/core/budget.hpp"
#include "solver/core/footprint.hpp"
#include "solver/graph/digraph.hpp"

namespace loopfold::ims {

struct Guide {
  std::vector<Time> releases;  ///< Per operation: it starts no earlier.
  std::vector<Time> urgency;   ///< Per operation: the highest is placed first.
  int placements_per_operation = 4;
};

/// The schedule keeps dependences and resources. The II is at least the recurrence bound.
std::optional<Schedule> place_operations(const Problem& problem, const graph::Digraph& graph,
                                         Time ii, const Guide& guide, Budget& budget);

}  // namespace loopfold::ims
