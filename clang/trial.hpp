// Compiles a copy of one loop to the end, to see what it really costs. Copies, spills and the later
// schedulers change that too much for an estimate to choose between two schedules.
#pragma once

#include "cost.hpp"
#include "kernel.hpp"
#include "pinning.hpp"
#include "swing.hpp"

namespace loopfold::plugin {

struct StockOutcome {
  std::optional<SwingSchedule> schedule;
  std::optional<Cost> cost;  // Nothing if what remains is not a loop without branches.
};

struct OurOutcome {
  Fault fault;
  std::optional<Cost> cost;
};

class Trials {
 public:
  Trials(TargetMachine& target, Module& module);
  ~Trials();

  // What stock clang makes of the loop, if its pipeliner is `offered` it.
  StockOutcome stock(MachineBasicBlock& loop, const SourceLoop& source, bool offered);
  // The schedule that LLVM's pipeliner would choose, if it were on. Its expander does not run.
  std::optional<SwingSchedule> llvm_schedule(MachineBasicBlock& loop, const SourceLoop& source);
  OurOutcome ours(const Kernel& kernel, const SourceLoop& source);

 private:
  struct SwingPass;

  // Runs the passes on a copy of the loop, once `change` has had it.
  std::optional<Cost> run(MachineBasicBlock& loop, function_ref<void(MachineBasicBlock&)> change);

  legacy::FunctionPassManager passes_;
  // The passes own these.
  MachineModuleInfoWrapperPass* functions_;
  PinnedKernels* pinned_;
  SwingPass* swing_;
};

}  // namespace loopfold::plugin
