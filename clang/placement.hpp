// Where the plug-in's pass goes among a target's. It never turns one of LLVM's own on.
#pragma once

#include "llvm.hpp"

namespace loopfold::plugin {

// Adds the pass, with those that protect its kernels, unless the target or a flag rules it out.
void add_passes(const TargetMachine& target, TargetPassConfig& config);

}  // namespace loopfold::plugin
