#include "expand/instances.hpp"

namespace loopfold::plugin {
namespace {

Register add_phi(MachineBasicBlock& block, Register result,
                 ArrayRef<std::pair<Register, MachineBasicBlock*>> inputs) {
  const TargetInstrInfo& target = *block.getParent()->getSubtarget().getInstrInfo();
  const MachineInstrBuilder phi =
      BuildMI(block, block.begin(), DebugLoc(), target.get(TargetOpcode::PHI), result);
  for (const auto& [reg, from] : inputs) {
    phi.addReg(reg).addMBB(from);
  }
  return result;
}

}  // namespace

Instances::Instances(const Kernel& kernel, const PipelineBlocks& blocks)
    : kernel_(kernel), blocks_(blocks), last_(kernel.stages - 1), in_epilogue_(last_) {}

Register Instances::fresh(int value) const {
  return blocks_.kernel->getParent()->getRegInfo().createVirtualRegister(
      kernel_.body.values[value].registers);
}

Register Instances::new_in_prologue(int value, int iteration) {
  const auto [added, is_new] = in_prologue_.try_emplace({value, iteration}, fresh(value));
  LOOPFOLD_ASSERT(is_new);
  return added->second;
}

Register Instances::in_prologue(int value, int iteration) const {
  const int carried = carried_by(value);
  if (carried != none && iteration > 0) {
    return in_prologue(carried, iteration - 1);
  }
  const auto found = in_prologue_.find({value, iteration});
  LOOPFOLD_ASSERT(found != in_prologue_.end());
  return found->second;
}

Register Instances::in_kernel(int value, int age) {
  LOOPFOLD_ASSERT(age <= last_);
  const int carried = carried_by(value);
  if (carried != none && age < last_) {
    return in_kernel(carried, age + 1);
  }
  // No instruction reads a value before the stage that writes it.
  LOOPFOLD_ASSERT(carried != none || age >= stage_of(value));
  const auto [found, is_new] = in_kernel_.try_emplace({value, age});
  if (is_new) {
    found->second = fresh(value);
    if (carried != none || age != stage_of(value)) {
      add_phi(*blocks_.kernel, found->second,
              {{in_prologue(value, last_ - age), blocks_.prologues.back()},
               {in_kernel(value, age - 1), blocks_.kernel}});
    }
  }
  return found->second;
}

Register Instances::in_epilogue(int at, int value, int age) {
  // A PHI of age -1 holds what the next iteration would begin with.
  LOOPFOLD_ASSERT(age >= (carried_by(value) == none ? 0 : -1) && age <= at && at <= last_);
  if (at == last_) {
    return in_kernel(value, age);
  }
  const int carried = carried_by(value);
  if (carried != none && age < at) {
    return in_epilogue(at, carried, age + 1);
  }
  const auto [found, is_new] = in_epilogue_[at].try_emplace({value, age});
  if (!is_new) {
    return found->second;
  }
  if (carried == none && age == at && stage_of(value) > at) {
    return found->second = fresh(value);
  }
  found->second = in_epilogue(at + 1, value, age);
  if (blocks_.prologues[at]->isSuccessor(blocks_.epilogues[at])) {
    MachineBasicBlock* before = at + 1 == last_ ? blocks_.kernel : blocks_.epilogues[at + 1];
    found->second =
        add_phi(*blocks_.epilogues[at], fresh(value),
                {{found->second, before}, {in_prologue(value, at - age), blocks_.prologues[at]}});
  }
  return found->second;
}

}  // namespace loopfold::plugin
