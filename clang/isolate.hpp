// Copies a loop into a function of its own.
#pragma once

#include "llvm.hpp"

namespace loopfold::plugin {

// Fills the empty function with a block that defines what the loop reads, the loop, and a block
// that reads what outlives it. Returns the copy of the loop.
MachineBasicBlock& isolate(MachineBasicBlock& loop, MachineFunction& into);

}  // namespace loopfold::plugin
