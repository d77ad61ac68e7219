// The oracle's search at one II.
#pragma once

#include <vector>

#include "support/enumerate.hpp"

namespace loopfold::testing {

bool has_stage_rules(const Problem& problem);

/// It knows no clock, no limit on the II, no `stalls`, and under stage rules no `length`. Given how
/// many cycles each operation reaches over, it may skip schedules with a slot that none covers.
Optimum enumerate_slots(const Problem& problem, Objective objective, Time ii,
                        const std::vector<Time>& reaches = {});

}  // namespace loopfold::testing
