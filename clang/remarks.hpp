// What the plug-in tells the user about a loop.
#pragma once

#include "choice.hpp"

namespace loopfold::plugin {

class Remarks {
 public:
  Remarks(MachineOptimizationRemarkEmitter& emitter, const MachineLoop& loop)
      : emitter_(&emitter),
        where_(loop.getStartLoc()),
        block_(loop.getHeader()),
        entry_(&block_->getParent()->front()) {}

  static bool are_wanted(const MachineOptimizationRemarkEmitter& emitter);

  void rescheduled(const Verdict& verdict) const;
  void left(StringRef reason) const;
  void limit(const Verdict& verdict) const;
  // For a loop that failed the check, whose block may be gone by now.
  void refused(StringRef expander, StringRef fault) const;

 private:
  MachineOptimizationRemarkEmitter* emitter_;
  DebugLoc where_;
  const MachineBasicBlock* block_;
  const MachineBasicBlock* entry_;
};

}  // namespace loopfold::plugin
