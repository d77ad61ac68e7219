// A schedule as straight-line code: each operation's stage, and their order in the kernel.
#pragma once

#include "problem.hpp"

namespace loopfold::plugin {

struct Kernel {
  Body body;
  int stages = 1;
  std::vector<int> stage;  // By operation.
  std::vector<int> order;  // Without the branch, which is last.
  // Values that must keep their registers until after an operation, beyond their last read.
  std::multimap<int, int> held_after;
  // What replaces the description of each access to memory, once iterations are mixed.
  std::map<MachineMemOperand*, MachineMemOperand*> accesses;

  // The stage of the iteration whose pointer an operation with a loose base finds in the kernel.
  int pointer_stage(int operation) const;
};

// Nothing if the operations of some slot have no valid order.
std::optional<Kernel> kernel_of(const Graph& graph, Schedule schedule, const Machine& machine);

}  // namespace loopfold::plugin
