#include "solver/bounds/recurrence.hpp"

#include <algorithm>
#include <cassert>

#include "solver/core/tuning.hpp"
#include "solver/graph/path_finder.hpp"

namespace loopfold::bounds {

// Each positive circuit lifts the II to what that circuit needs. A few such jumps nearly always
// do; after that, every other trial bisects, which bounds their number.
Certificate recurrence_bound(const Problem& problem, const graph::Digraph& graph) {
  Certificate critical;
  graph::PathFinder finder(graph);
  std::vector<Time> times(graph.size());
  Time enough = infinity;
  for (int trial = 0; critical.ii_bound < enough; ++trial) {
    Time ii = critical.ii_bound;
    if (trial > tuning::plain_recurrence_jumps && trial % 2 == 1) {
      ii = std::min(2 * ii, ii + (enough - ii) / 2);
    }
    std::ranges::fill(times, 0);
    if (finder.raise(times, ii)) {
      enough = ii;
      continue;
    }
    critical.dependences = finder.circuit();
    Time latency = 0;
    std::int64_t distance = 0;
    for (const int index : critical.dependences) {
      latency += problem.dependences[index].latency;
      distance += problem.dependences[index].distance;
    }
    critical.ii_bound = distance == 0 ? infinity : ceil_div(latency, distance);
    assert(critical.ii_bound > ii && critical.ii_bound <= enough);
  }
  return critical;
}

}  // namespace loopfold::bounds
