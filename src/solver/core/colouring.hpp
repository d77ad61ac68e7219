// Gives registers to a schedule that a heuristic made without them: first fit in the order of time,
// with a little backtracking. The searches that must succeed assign registers themselves.
#pragma once

#include "solver/core/budget.hpp"
#include "solver/core/normal_form.hpp"

namespace loopfold {

/// Fills in `schedule.registers`. False proves nothing. The schedule keeps the register capacities.
bool assign_registers(const NormalForm& form, Schedule& schedule, Budget& budget);

}  // namespace loopfold
