// What each item of the grid holds, slot by slot.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/core/footprint.hpp"

namespace loopfold::exact {

/// An item holds `amount` of a resource `offset` slots after its own. One per such pair.
struct Claim {
  int item;
  int resource;
  int offset;
  std::int64_t amount;
};

/// In the order of the items. A task claims what all its modes have in common, and the items of
/// its alternatives, which follow all the tasks, claim the rest.
std::vector<Claim> make_claims(const Problem& tasks, const Footprints& footprints);

}  // namespace loopfold::exact
