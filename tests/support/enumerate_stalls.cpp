// A schedule waits at most `w` cycles for a late value exactly if it keeps that dependence with the
// late latency less `w`. So every choice of waits is a problem without an objective, and the
// cheapest choice that has a schedule is the optimum.
#include "support/enumerate_stalls.hpp"

#include <algorithm>
#include <cstddef>
#include <utility>

namespace loopfold::testing {
namespace {

/// `problem` has the waits before `index` written into its latencies, at this cost.
void try_waits(Problem& problem, Time ii, std::size_t index, std::int64_t cost, Optimum& best) {
  while (index < problem.dependences.size() && !problem.dependences[index].late) {
    ++index;
  }
  Optimum any = enumerate(problem, Objective::none, ii);
  if (!any.feasible()) {
    return;
  }
  if (index == problem.dependences.size()) {
    any.objective_value = cost;
    best = std::move(any);
    return;
  }
  Dependence& dependence = problem.dependences[index];
  const Time given = dependence.latency;
  const Late late = *dependence.late;
  for (Time wait = 0; wait <= std::max<Time>(late.latency - given, 0); ++wait) {
    const std::int64_t total = cost + late.percent * wait;
    if (best.feasible() && total >= best.objective_value) {
      break;
    }
    dependence.latency = std::max(given, late.latency - wait);
    try_waits(problem, ii, index + 1, total, best);
  }
  dependence.latency = given;
}

}  // namespace

Optimum enumerate_stalls(const Problem& problem, Time ii) {
  Problem tightened = problem;
  Optimum best;
  try_waits(tightened, ii, 0, 0, best);
  return best;
}

}  // namespace loopfold::testing
