// Runs LLVM's own swing modulo scheduler on one loop. The window scheduler, which stock clang tries
// next on Hexagon, is left out because it miscompiles some loops.
#pragma once

#include "source_loop.hpp"

namespace loopfold::plugin {

struct SwingSchedule {
  int ii;
  int stages;
  std::vector<int> starts;  // By position among the block's instructions.
  bool is_safe = true;      // It keeps the order of all accesses that may meet.
  bool used = false;        // LLVM also drops a schedule of one stage, or of too many.
};

// A pass with the analyses that LLVM's scheduler expects of the pass that calls it.
class SwingHost : public MachinePipeliner {
 public:
  // Whether LLVM's pipeliner would look at the loop.
  static bool is_offered(MachineLoop& loop);

  void prepare(MachineFunction& function);
  // What LLVM does first to a loop that it is offered, even if it then finds no schedule.
  void copy_parts_for_phis(MachineBasicBlock& block);
  // Does to the loop, or to a copy of it, what stock clang does, unless that is unsafe.
  std::optional<SwingSchedule> run_swing(MachineLoop& loop, const SourceLoop& source);
};

}  // namespace loopfold::plugin
