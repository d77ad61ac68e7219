// Runs LLVM's own swing modulo scheduler on one loop. The window scheduler, which stock clang tries
// next on Hexagon, is left out because it miscompiles some loops.
#pragma once

#include "rewrite.hpp"

namespace loopfold::plugin {

struct SwingSchedule {
  int ii;
  int stages;
  std::vector<int> starts;  // By position among the block's instructions.
  bool is_safe = true;      // It keeps the order of accesses that may meet, and can be expanded.
  bool used = false;        // LLVM also drops a schedule of one stage, or of too many.
  Fault fault;              // Of the code that LLVM made of it.
};

enum class Expansion {
  skipped,  // Only the schedule is wanted.
  checked,  // LLVM's expander runs, and what it writes stays if it is right.
};

// A pass with the analyses that LLVM's scheduler expects of the pass that calls it.
class SwingHost : public MachinePipeliner {
 public:
  // Whether LLVM's pipeliner would look at the loop.
  static bool is_offered(MachineLoop& loop);

  void prepare(MachineFunction& function);
  // What LLVM does first to a loop that it is offered, even if it then finds no schedule.
  void copy_parts_for_phis(MachineBasicBlock& block);
  // Does to the loop, or to a copy of it, what stock clang's pipeliner does, unless that is wrong.
  std::optional<SwingSchedule> run_swing(MachineLoop& loop, const SourceLoop& source,
                                         Expansion expansion);

 private:
  void recompute_intervals();
};

}  // namespace loopfold::plugin
