// Keeps later passes from undoing a kernel. LLVM schedules every block twice more, as if it ran
// once, and its coalescer moves copies to the ends of the block.
#pragma once

#include "llvm.hpp"

namespace loopfold::plugin {

// Disguises one of a kernel's copies until the coalescer has run.
void pin_copy(MachineInstr& copy);

// Keeps the value in its register up to the present end of the kernel, at no cost.
void hold_register(MachineBasicBlock& kernel, Register value);

// The kernels of the function that is being compiled.
struct PinnedKernels : ImmutablePass {
  static inline char ID = 0;  // NOLINT(readability-identifier-naming): LLVM's name.
  PinnedKernels() : ImmutablePass(ID) {}

  SmallPtrSet<const MachineBasicBlock*, 8> blocks;
};

// Puts a pass before each scheduler that fences in every instruction of those kernels, and one
// after it that takes the fences away.
void add_pinning_passes(TargetPassConfig& config);

}  // namespace loopfold::plugin
