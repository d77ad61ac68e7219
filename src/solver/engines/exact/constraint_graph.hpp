// Every rule of a subproblem that bounds a difference of two times, as one graph: the dependences,
// the limits, the stage rules, the objective's target and the lifetimes that the registers allow.
//
// Shifting a strongly connected component by whole IIs changes no slot and no lifetime, and can
// always mend the arcs that enter it. So only the arcs inside components constrain the search,
// every time is bounded relative to its component, and no horizon has to be assumed.
#pragma once

#include <optional>
#include <vector>

#include "solver/core/metrics.hpp"
#include "solver/engines/exact/subproblem.hpp"
#include "solver/graph/components.hpp"
#include "solver/graph/loop.hpp"

namespace loopfold::exact {

/// A result whose register file is limited or minimised.
struct Lifetime {
  int birth = 0;  ///< Nodes. The death is the last reader itself where that is known.
  int death = 0;
  int file = 0;
  std::int64_t size = 0;
  int value = 0;  ///< In the loop's table.
};

/// A reader that may have to wait for a late value, and the node at which it would go on.
struct Stall {
  int dependence = 0;
  int resumption = 0;
};

struct ConstraintGraph {
  /// The operations are the first nodes. No start is before `origin`, and no end after `end`;
  /// both are isolated unless a limit or the objective needs them.
  int origin = 0;
  int end = 0;
  /// Cycle 0, from which stages and weights count. It is the origin unless there are stage rules.
  int kernel = 0;
  int nodes = 0;
  std::vector<Lifetime> lifetimes = {};
  std::vector<Stall> stalls = {};
  /// Per `same_stage` list, the node at which its stage begins: whole IIs after `kernel`.
  std::vector<int> stage_begins = {};
  std::vector<Dependence> arcs = {};  ///< A distance may be negative here.
};

/// Absent if a time could leave 64 bits.
std::optional<ConstraintGraph> make_constraint_graph(const Loop& loop,
                                                     const Subproblem& subproblem);

/// The registers that a file may use under the subproblem, or `infinity`.
std::int64_t register_limit(const Problem& problem, int file, const Subproblem& subproblem);

}  // namespace loopfold::exact
