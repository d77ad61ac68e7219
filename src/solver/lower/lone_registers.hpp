// Values that have no choice but one register, as the flags have, take it one after another.
#pragma once

#include <vector>

#include "solver/core/budget.hpp"
#include "solver/core/webs.hpp"

namespace loopfold::issue {

/// Under an issue order, a value that is born before another one dies must be dead before that one
/// is born. Adds those orders to `lowered`, as far as the budget goes. One chain of carries then
/// follows another as a whole, and the recurrence bound sees that.
void order_lone_registers(const ValueTable& values, const Webs& webs, Problem& lowered,
                          Budget& budget);

}  // namespace loopfold::issue
