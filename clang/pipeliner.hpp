// The pass that pipelines a function's loops.
#pragma once

#include "llvm.hpp"

namespace loopfold::plugin {

// Whether the pass takes the place of LLVM's, and must then do its work on the loops that it
// leaves.
enum class Stock { has_pipeliner, has_no_pipeliner };

// The name by which to add the pass. Once it is made, it goes by that of LLVM's pipeliner.
AnalysisID pipeliner_pass(Stock stock);

}  // namespace loopfold::plugin
