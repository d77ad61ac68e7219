// The oracle for tiny problems with an issue order. It shares no code with the library, and tries
// every position up to the problem's `max_ii` and `max_stages`, which must both be set.
#pragma once

#include "support/enumerate.hpp"

namespace loopfold::testing {

/// The least II, and there the best objective, which is `none`, `length` or `overlap`.
Optimum enumerate_order(const Problem& problem, Objective objective);

/// The oracle's verdict on a schedule whose starts are from 0 to `max_stages * ii - 1`, and whose
/// lists are complete and in range. It does not look at the limits on the II.
bool keeps_order_rules(const Problem& problem, const Schedule& schedule);

}  // namespace loopfold::testing
