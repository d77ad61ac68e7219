// What a dependence adds to the latency of a circuit.
#pragma once

#include <algorithm>

#include "loopfold/problem.hpp"

namespace loopfold::model {

/// The fewest cycles between its two operations, which a forwarding path may shorten.
inline Time least_latency(const Problem& problem, const Dependence& dependence) {
  return dependence.forwarded_at ? std::min(dependence.latency, *dependence.forwarded_at /
                                                                    problem.issue_width.value_or(1))
                                 : dependence.latency;
}

/// Each dependence has its `least_latency`, so the circuits are those that bound the II.
inline Problem without_forwarding(Problem problem) {
  for (Dependence& dependence : problem.dependences) {
    dependence.latency = least_latency(problem, dependence);
    dependence.forwarded_at.reset();
  }
  return problem;
}

}  // namespace loopfold::model
