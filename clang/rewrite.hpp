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
  // For a right loop of LLVM's. Its expander keeps descriptions of memory that hold only within one
  // iteration, on the strength of which a later scheduler could still reorder two accesses.
  void correct_descriptions(int stages, AAResults& aliases) const;

 private:
  const SourceLoop& source_;
  Backup backup_;  // Comes before the check, which marks the instructions.
  check::LoopCheck check_;
};

// Rewrites the block that the kernel was made from, or a copy of it, with our expander.
[[nodiscard]] Fault pipeline(const Kernel& kernel, MachineBasicBlock& loop,
                             const SourceLoop& source, PinnedKernels& pinned);

}  // namespace loopfold::plugin
