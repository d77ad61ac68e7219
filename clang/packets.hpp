// What Hexagon's encodings and packets allow.
#pragma once

#include "reservations.hpp"

namespace loopfold::plugin {

// The slots and the vector units.
Reservations packet_reservations(const Body& body, const Machine& machine);

// The offsets, in bytes, that fit into an instruction.
struct OffsetRange {
  int least;
  int most;
  int unit;
};

// Nothing unless it is a plain load or store at a register plus a constant.
std::optional<OffsetRange> offset_range(const MachineInstr& access);

}  // namespace loopfold::plugin
