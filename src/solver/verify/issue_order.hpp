// Checks the rules of an issue order: issue slots, positions, slot bounds and hazards.
#pragma once

#include <string>
#include <vector>

#include "loopfold/result.hpp"
#include "solver/model/exact.hpp"

namespace loopfold::model {

/// 0 where the schedule has no issue slots.
inline int issue_slot_of(const Schedule& schedule, int op) {
  return schedule.issue_slots.empty() ? 0 : schedule.issue_slots[op];
}

/// From the position of `from` to that of `to` in the iteration that depends on it. Without an
/// issue order a position is a cycle.
Exact positions_apart(const Problem& problem, const Schedule& schedule,
                      const Dependence& dependence);

/// Appends a sentence for each reason why the schedule gives its operations no positions.
void check_issue_shape(const Problem& problem, const Schedule& schedule,
                       std::vector<std::string>& violations);

/// Appends a sentence per broken rule. The problem has an `issue_width`, and the schedule passed
/// `check_issue_shape`. Latencies in cycles and registers are not checked here.
void check_issue_order(const Problem& problem, const Schedule& schedule,
                       std::vector<std::string>& violations);

}  // namespace loopfold::model
