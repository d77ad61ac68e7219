// Follows every path through a rewritten loop, beside the original.
#pragma once

#include "check/original.hpp"

namespace loopfold::plugin::check {

// Something that the code after the loop reads.
struct LiveOut {
  Read original;
  Read rewritten;
  const MachineBasicBlock* from = nullptr;  // For a PHI, only when control comes from there.
};

// Hexagon's hardware loop.
struct Counter {
  Read count;
  const MachineBasicBlock* start;
};

struct Comparison {
  Terms& terms;
  State start;
  const MachineBasicBlock* before;
  const MachineBasicBlock* exit;

  const Block& loop;
  ArrayRef<Effect> effects;
  std::optional<Read> trip_count;  // Of a hardware loop.

  const MachineBasicBlock* entry;
  const DenseMap<const MachineBasicBlock*, Block>& blocks;
  std::optional<Counter> counter;  // If it is set before the entry.
  ArrayRef<LiveOut> live_outs;
};

// The first difference, or nothing if the two do the same at every trip count.
std::optional<std::string> first_difference(const Comparison& comparison);

}  // namespace loopfold::plugin::check
