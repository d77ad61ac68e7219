// The register that holds each instance of a value, in each part of a pipelined loop.
#pragma once

#include "kernel.hpp"

namespace loopfold::plugin {

// With S stages there are S - 1 prologues and as many epilogues, but at least one of each.
struct PipelineBlocks {
  std::vector<MachineBasicBlock*> prologues;
  MachineBasicBlock* kernel;
  std::vector<MachineBasicBlock*> epilogues;  // By age, so the last of them runs first.
};

// A prologue counts iterations from the first. The kernel and the epilogues count their ages: the
// latest iteration to start has age 0. Registers and PHIs are made when they are first asked for.
class Instances {
 public:
  Instances(const Kernel& kernel, const PipelineBlocks& blocks);

  // A register for a value that a prologue is about to write.
  Register new_in_prologue(int value, int iteration);
  Register in_prologue(int value, int iteration) const;
  Register in_kernel(int value, int age);
  // As the epilogue of age `at` sees it. The prologues must have their branches by now.
  Register in_epilogue(int at, int value, int age);

 private:
  using Names = std::map<std::pair<int, int>, Register>;

  Register fresh(int value) const;
  int stage_of(int value) const { return kernel_.stage[kernel_.body.values[value].producer]; }
  int carried_by(int value) const { return kernel_.body.values[value].carries; }

  const Kernel& kernel_;
  const PipelineBlocks& blocks_;
  int last_;  // The last stage.
  Names in_prologue_;
  Names in_kernel_;
  std::vector<Names> in_epilogue_;
};

}  // namespace loopfold::plugin
