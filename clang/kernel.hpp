// A schedule as straight-line code: each operation's stage, and their order in the kernel.
#pragma once

#include "problem.hpp"

namespace loopfold::plugin {

struct Kernel {
  Body body;
  int stages = 1;
  std::vector<int> stage;  // By operation.
  std::vector<int> order;  // Without the branch, which is last.
  // What replaces the description of each access to memory, once iterations are mixed.
  std::map<MachineMemOperand*, MachineMemOperand*> accesses;
};

// Nothing if the operations of some slot have no valid order.
std::optional<Kernel> kernel_of(const Graph& graph, Schedule schedule, const Machine& machine);

}  // namespace loopfold::plugin
