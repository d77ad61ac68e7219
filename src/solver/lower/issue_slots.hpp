// From a schedule in whole cycles to one with an issue order, without search. What it leaves
// broken is for the local search to mend.
#pragma once

#include "solver/core/budget.hpp"
#include "solver/lower/order.hpp"

namespace loopfold::issue {

/// Gives the operations of each cycle their issue slots: in the order that the dependences
/// and the registers ask for, as far as the allowed slots permit.
void assign_issue_slots(const Order& order, Schedule& schedule);

/// Under stage rules, shifts the schedule to where it breaks the fewest, and then has the least
/// overlap. No rule that is modulo the II changes.
void place_kernel(const Order& order, Schedule& schedule, Budget& budget);

}  // namespace loopfold::issue
