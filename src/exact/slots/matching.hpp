// The counting argument that clauses cannot make. It keeps a flow of one resource's demands into
// the slots still open to them. No flow means a set of slots is oversubscribed (Hall), and a set
// that its own holders fill is closed to everyone else (Regin).
#pragma once

#include <cstdint>
#include <vector>

#include "exact/slots/channel.hpp"

namespace loopfold::exact {

struct SlotDemand {
  int holder;
  std::int64_t amount;
};

/// The propagator comes after the channel.
void add_matching(search::Solver& solver, const Grid& grid, const Channel& channel,
                  std::vector<SlotDemand> demands, std::int64_t capacity);

}  // namespace loopfold::exact
