// The recurrence bound: the largest latency over distance of any circuit, rounded up.
#pragma once

#include "loopfold/result.hpp"
#include "solver/graph/digraph.hpp"

namespace loopfold::bounds {

/// The critical circuit. Its bound is 0, with no dependences, if no circuit has positive latency,
/// and `infinity` if such a circuit has distance 0.
Certificate recurrence_bound(const Problem& problem, const graph::Digraph& graph);

}  // namespace loopfold::bounds
