// The operations that must take one of k issue slots need an II of at least their number over k.
#pragma once

#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::bounds {

struct SlotDemand {
  std::vector<int> slots;
  std::vector<int> operations;  ///< Those that can take no other.
};

/// That on all issue slots, then that on the fullest smaller set if any operation is confined.
/// None without an issue order.
std::vector<SlotDemand> slot_demands(const Problem& problem);

/// 0 without an issue order.
Time issue_bound(const Problem& problem);

}  // namespace loopfold::bounds
