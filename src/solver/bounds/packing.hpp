// The packing bound. Give each operation a weight; if the operations that can start in one slot
// weigh at most `slot_capacity`, the II is at least the total weight over that. The best weights
// are the duals of the linear program that covers all operations with the fewest such sets.
#pragma once

#include <optional>

#include "loopfold/result.hpp"
#include "solver/core/budget.hpp"

namespace loopfold::bounds {

/// A certificate of kind `packing` with weights of at most 10^6. It is valid however early the
/// budget ends, and may then be weaker than the plain resource bound. Absent if a greedy packing
/// shows that it cannot beat that bound, or if the budget ends before there is one.
std::optional<Certificate> packing_bound(const Problem& problem, Budget& budget);

}  // namespace loopfold::bounds
