// Retiming moves each operation to a stage, which changes a dependence's distance by the difference
// of its ends' stages. It is legal when no distance turns negative. The dependences left at
// distance 0 are then all that a schedule of one kernel has to order.
#pragma once

#include <cstdint>
#include <vector>

#include "loopfold/options.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/core/budget.hpp"
#include "solver/core/method.hpp"

namespace loopfold::retiming {

/// One per operation, none below 0.
using Stages = std::vector<std::int64_t>;

inline std::int64_t retimed_distance(const Dependence& dependence, const Stages& stages) {
  return dependence.distance + stages[dependence.to] - stages[dependence.from];
}

/// Whether there is a stage per operation, and neither a stage nor a retimed distance is negative.
bool is_legal(const Problem& problem, const Stages& stages);

/// A legal retiming into at most `max_stages` stages, of a problem that has no positive circuit of
/// distance 0. The clock period is the greatest latency along a path of retimed distance 0.
///   gs     The stages of the earliest schedule at the recurrence bound, resources aside.
///   clock  The least clock period.
///   edges  The fewest dependences of retimed distance 0.
///   hd     The fewest such dependences at the least clock period.
/// The last two fall back on `clock` where their circulation is too large for the budget.
/// If the budget ends first, the result is legal all the same.
Stages retime(const Problem& problem, Retiming kind, std::int64_t max_stages, Budget& budget);

/// The retiming that the task's options name, within its stage limit.
Stages retime(const Task& task);

/// The stages of these starts, raised where negative latencies need it for a legal retiming, and
/// then cut off at `max_stages`.
Stages legal_stages(const Problem& problem, const std::vector<Time>& starts, Time ii,
                    std::int64_t max_stages, Budget& budget);

/// Moves the operations behind a dependence that is on no circuit to later stages, until its
/// latency fits within its retimed distance at this II. Unchanged if that exceeds `max_stages`.
Stages stretched(const Problem& problem, const Stages& stages, Time ii, std::int64_t max_stages,
                 Budget& budget);

}  // namespace loopfold::retiming
