// Longest paths in positions, where each step is rounded up to a slot that its operation may take
// and each latency counts from the cycle. On code whose order is fixed, this bound is about exact.
#pragma once

#include "solver/core/budget.hpp"
#include "solver/lower/order.hpp"

namespace loopfold::issue {

/// No II below the answer keeps the dependences. It is from `least` to `most`, and assumes that
/// none below `least` does.
Time rounded_path_bound(const Order& order, Time least, Time most, Budget& budget);

}  // namespace loopfold::issue
