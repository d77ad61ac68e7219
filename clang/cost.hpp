// What one iteration of a finished loop costs in the steady state, by the target's own model.
#pragma once

#include "llvm.hpp"

namespace loopfold::plugin {

struct Cost {
  double cycles;
  int packets = 0;  // On Hexagon. Stalls add cycles, but no packets.

  // Better in one measure, and worse in none.
  bool operator<(const Cost& other) const {
    return cycles <= other.cycles && packets <= other.packets &&
           (cycles < other.cycles || packets < other.packets);
  }
};

// The function has its registers, and on Hexagon its packets. Nothing unless it has one loop, with
// one way round.
std::optional<Cost> cost_of(const MachineFunction& function);

}  // namespace loopfold::plugin
