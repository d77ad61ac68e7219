#include "pinning.hpp"

namespace loopfold::plugin {
namespace {

// No scheduler moves an instruction across a label.
constexpr unsigned fence_opcode = TargetOpcode::ANNOTATION_LABEL;
constexpr StringLiteral fence_name = "loopfold.fence";
// A pinned copy passes for inline assembly with this text, which no assembler would accept.
constexpr StringLiteral disguise = "loopfold.copy";

bool is_fence(const MachineInstr& instruction) {
  return instruction.getOpcode() == fence_opcode &&
         instruction.getOperand(0).getMCSymbol()->getName() == fence_name;
}

MachineInstrBuilder add_fence(MachineBasicBlock& kernel, MachineBasicBlock::iterator before) {
  MachineFunction& function = *kernel.getParent();
  return BuildMI(kernel, before, DebugLoc(),
                 function.getSubtarget().getInstrInfo()->get(fence_opcode))
      .addSym(function.getContext().getOrCreateSymbol(fence_name));
}

// Whether the fence holds a register that is yet to be allocated.
bool is_holding(const MachineInstr& fence) {
  return fence.getNumOperands() > 1 && fence.getOperand(1).getReg().isVirtual();
}

void put_up_fences(MachineBasicBlock& kernel, SlotIndexes* indexes) {
  const TargetInstrInfo& target = *kernel.getParent()->getSubtarget().getInstrInfo();
  for (MachineInstr& instruction :
       make_early_inc_range(make_range(kernel.begin(), kernel.getFirstTerminator()))) {
    if (instruction.isInlineAsm() && instruction.getOperand(0).getSymbolName() == disguise) {
      for (const unsigned operand : {4, 2, 1, 0}) {
        instruction.removeOperand(operand);
      }
      instruction.setDesc(target.get(TargetOpcode::COPY));
    }
    if (!instruction.isDebugInstr() && !is_fence(instruction)) {
      MachineInstr* fence = add_fence(kernel, std::next(MachineBasicBlock::iterator(instruction)));
      if (indexes != nullptr) {
        indexes->insertMachineInstrInMaps(*fence);
      }
    }
  }
}

template <int Kept>
void take_down_fences(MachineBasicBlock& kernel, SlotIndexes* indexes) {
  int seen = 0;
  for (MachineInstr& instruction : make_early_inc_range(reverse(kernel))) {
    if (is_fence(instruction) && !is_holding(instruction) && ++seen > Kept) {
      if (indexes != nullptr) {
        indexes->removeMachineInstrFromMaps(instruction);
      }
      instruction.eraseFromParent();
    }
  }
}

// LLVM places passes by their identity, so each place needs a type of its own.
template <auto Action, int Place = 0>
struct FencePass : MachineFunctionPass {
  static inline char ID = 0;  // NOLINT(readability-identifier-naming): LLVM's name.
  FencePass() : MachineFunctionPass(ID) {}

  void getAnalysisUsage(AnalysisUsage& usage) const override {
    usage.addRequired<PinnedKernels>();
    usage.setPreservesAll();
    MachineFunctionPass::getAnalysisUsage(usage);
  }

  bool runOnMachineFunction(MachineFunction& function) override {
    const auto& pinned = getAnalysis<PinnedKernels>();
    auto* indexes = getAnalysisIfAvailable<SlotIndexesWrapperPass>();
    for (MachineBasicBlock& block : function) {
      // A fence is looked for wherever another pass may have moved it.
      if (pinned.blocks.contains(&block) || (Action != put_up_fences && !pinned.blocks.empty())) {
        Action(block, indexes == nullptr ? nullptr : &indexes->getSI());
      }
    }
    return !pinned.blocks.empty();
  }
};

using Fence = FencePass<put_up_fences>;
using FenceForList = FencePass<put_up_fences, 1>;
using FenceForLate = FencePass<put_up_fences, 2>;
// The last fence stays until the blocks are laid out, or the kernel's tail could be merged with
// the prologue's, which costs a jump.
using Unfence = FencePass<take_down_fences<1>>;
using Release = FencePass<take_down_fences<0>>;

const RegisterPass<PinnedKernels> pinned_kernels("loopfold-kernels", "loopfold's kernels", false,
                                                 true);
const RegisterPass<Fence> fence("loopfold-fence", "Fence loopfold's kernels");
const RegisterPass<FenceForList> fence_for_list("loopfold-fence-list", "Fence loopfold's kernels");
const RegisterPass<FenceForLate> fence_for_late("loopfold-fence-late", "Fence loopfold's kernels");
const RegisterPass<Unfence> unfence("loopfold-unfence", "Unfence loopfold's kernels");
const RegisterPass<Release> release("loopfold-release", "Release loopfold's kernels");

// A pass can only be inserted after another, so the fence takes the scheduler's place.
void fence_in(TargetPassConfig& config, AnalysisID scheduler, AnalysisID before) {
  const IdentifyingPassPtr actual = config.getPassSubstitution(scheduler);
  if (actual.isValid()) {
    config.substitutePass(scheduler, before);
    config.insertPass(before, actual);
    config.insertPass(before, &Unfence::ID);
  }
}

}  // namespace

void pin_copy(MachineInstr& copy) {
  const TargetInstrInfo& target = *copy.getMF()->getSubtarget().getInstrInfo();
  BuildMI(*copy.getParent(), copy, copy.getDebugLoc(), target.get(TargetOpcode::INLINEASM))
      .addExternalSymbol(disguise.data())
      .addImm(0)
      .addImm(InlineAsm::Flag(InlineAsm::Kind::RegDef, 1))
      .add(copy.getOperand(0))
      .addImm(InlineAsm::Flag(InlineAsm::Kind::RegUse, 1))
      .add(copy.getOperand(1));
  copy.eraseFromParent();
}

void hold_register(MachineBasicBlock& kernel, Register value) {
  add_fence(kernel, kernel.getFirstTerminator()).addReg(value, RegState::Implicit);
}

void add_pinning_passes(TargetPassConfig& config) {
  config.insertPass(&RenameIndependentSubregsID, &Fence::ID);
  config.insertPass(&MachineSchedulerID, &Unfence::ID);
  config.insertPass(&FEntryInserterID, &Release::ID);
  fence_in(config, &PostRASchedulerID, &FenceForList::ID);
  fence_in(config, &PostMachineSchedulerID, &FenceForLate::ID);
}

}  // namespace loopfold::plugin
