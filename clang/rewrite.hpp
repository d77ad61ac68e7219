// The one way in which a loop is rewritten: the result stays only if it passes the check.
#pragma once

#include "backup.hpp"
#include "check/check.hpp"
#include "kernel.hpp"
#include "pinning.hpp"
#include "source_loop.hpp"

namespace loopfold::plugin {

// Why a rewritten loop is wrong, or nothing if it is right.
using Fault = std::optional<std::string>;

// Make one before an expander runs, and settle it afterwards.
class Rewrite {
 public:
  Rewrite(MachineBasicBlock& loop, const SourceLoop& source);

  // Checks the loop, and puts the original back if it is wrong.
  [[nodiscard]] Fault settle();

 private:
  Backup backup_;  // Comes first, since the check marks the instructions.
  check::LoopCheck check_;
};

// Rewrites the block that the kernel was made from, or a copy of it, with our expander.
[[nodiscard]] Fault pipeline(const Kernel& kernel, MachineBasicBlock& loop, const SourceLoop& source,
                             PinnedKernels& pinned);

}  // namespace loopfold::plugin
