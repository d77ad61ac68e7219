// A loop with everything that binds its schedule.
#pragma once

#include "dependences.hpp"
#include "reservations.hpp"

namespace loopfold::plugin {

struct Graph {
  Body body;
  std::vector<Arc> arcs;
  Reservations reservations;
};

// The loop's dependences and resources, with no thought for how long values live.
Graph graph_of(Body body, ArrayRef<Arc> memory, const Machine& machine, Detail detail);

// The loop with the copies that it needs at this II, and with the arcs that rule out any other.
// Nothing if those copies, or the loop itself, cannot fit into the II.
std::optional<Graph> with_copies_for(int ii, Body body, ArrayRef<Arc> memory,
                                     const Machine& machine);

}  // namespace loopfold::plugin
