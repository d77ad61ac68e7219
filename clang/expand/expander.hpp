// Rewrites a loop as a prologue, a kernel and an epilogue.
#pragma once

#include "kernel.hpp"

namespace loopfold::plugin {

// `loop` is the block that the kernel was made from, or a copy of it. It becomes the kernel.
// Returns the copies that the schedule has put there.
std::vector<MachineInstr*> expand(const Kernel& kernel, MachineBasicBlock& loop);

}  // namespace loopfold::plugin
