// The argument that the issue slots are full: the operations that must take one of k slots need an
// II of at least their number over k.
#pragma once

#include <vector>

#include "loopfold/explain.hpp"

namespace loopfold::explaining {

struct SlotDemand {
  std::vector<int> slots;
  std::vector<int> operations;  ///< Those that can take no other.
};

/// That on all issue slots, then that on the fullest smaller set if any operation is confined.
/// None without an issue order.
std::vector<SlotDemand> slot_demands(const Problem& problem);

/// One for each of those.
std::vector<Reason> issue_reasons(const Problem& problem);

}  // namespace loopfold::explaining
