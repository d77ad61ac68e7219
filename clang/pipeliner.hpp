// The pass that takes the place of LLVM's pipeliner.
#pragma once

#include "llvm.hpp"

namespace loopfold::plugin {

AnalysisID pipeliner_id();

// Puts the pass among the target's, with those that protect its kernels.
void replace_pipeliner(const TargetMachine& target, TargetPassConfig& config);

}  // namespace loopfold::plugin
