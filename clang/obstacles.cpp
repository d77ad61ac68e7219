#include "obstacles.hpp"

#include "body.hpp"

namespace loopfold::plugin {
namespace {

bool has_plain_branch(MachineBasicBlock& block) {
  MachineBasicBlock* taken = nullptr;
  MachineBasicBlock* otherwise = nullptr;
  SmallVector<MachineOperand, 4> condition;
  return !block.getParent()->getSubtarget().getInstrInfo()->analyzeBranch(block, taken, otherwise,
                                                                          condition);
}

bool has_plain_control(MachineBasicBlock& block) {
  if (block.pred_size() != 2 || block.succ_size() != 2 || block.isIRBlockAddressTaken() ||
      block.isInlineAsmBrIndirectTarget() || block.isEHPad() || !block.livein_empty() ||
      !block_after(block)->livein_empty() || !has_plain_branch(block) ||
      !has_plain_branch(*block_before(block))) {
    return false;
  }
  return none_of(block.terminators(), [](const MachineInstr& branch) {
    return any_of(branch.all_defs(),
                  [](const MachineOperand& result) { return result.getReg().isVirtual(); });
  });
}

// Whether the operand means the same in a copy of the loop, in another function.
bool can_copy(const MachineOperand& operand, const Machine& machine) {
  const MachineFunction& function = *operand.getParent()->getMF();
  if (operand.isReg() && operand.getReg().isVirtual()) {
    return (operand.isUse() || operand.getSubReg() == 0) &&
           machine.file_of(function.getRegInfo().getRegClass(operand.getReg())) != none;
  }
  if (operand.isCPI()) {
    return !function.getConstantPool()
                ->getConstants()[operand.getIndex()]
                .isMachineConstantPoolEntry();
  }
  return !operand.isMBB() && !operand.isJTI() && !operand.isMCSymbol() && !operand.isRegMask();
}

std::optional<std::string> obstacle_in(const MachineInstr& instruction, const Machine& machine) {
  if (instruction.isInlineAsm()) {
    return "it has inline assembly";
  }
  if (instruction.mayRaiseFPException() &&
      instruction.getMF()->getFunction().hasFnAttribute(Attribute::StrictFP)) {
    return "its floating-point exceptions must keep their order";
  }
  const TargetInstrInfo& info = *machine.target().getInstrInfo();
  if (instruction.hasUnmodeledSideEffects() || instruction.isNotDuplicable() ||
      instruction.isConvergent() || instruction.isBundled() ||
      (instruction.isMetaInstruction() && !instruction.isImplicitDef()) ||
      instruction.getPreInstrSymbol() != nullptr || instruction.getPostInstrSymbol() != nullptr ||
      !all_of(instruction.operands(), [&](const auto& one) { return can_copy(one, machine); })) {
    return formatv("its {0} cannot be moved", info.getName(instruction.getOpcode()));
  }
  return std::nullopt;
}

// The operands that name a physical register, in the order of execution.
SmallVector<const MachineOperand*> physical_operands(MachineBasicBlock& block) {
  SmallVector<const MachineOperand*> found;
  for (const MachineInstr* instruction : instructions_of(block)) {
    for (const bool written : {false, true}) {
      for (const MachineOperand& operand : instruction->operands()) {
        if (operand.isReg() && operand.getReg().isPhysical() && operand.isDef() == written) {
          found.push_back(&operand);
        }
      }
    }
  }
  return found;
}

// A physical register that the loop writes must be an ordinary one, be read only later in the same
// iteration, and go by one name. The branch keeps its own, such as a counter, to itself.
bool is_orderly(const MachineOperand& write, ArrayRef<const MachineOperand*> physical) {
  const MachineRegisterInfo& registers = write.getParent()->getMF()->getRegInfo();
  const Register reg = write.getReg();
  bool is_set = false;
  return all_of(physical, [&](const MachineOperand* other) {
    if (!registers.getTargetRegisterInfo()->regsOverlap(reg, other->getReg())) {
      return true;
    }
    if (write.getParent()->isTerminator()) {
      return other->getParent()->isTerminator();
    }
    if (!writes_flag(write)) {
      return other->isImplicit() || registers.isConstantPhysReg(reg);
    }
    is_set |= other->isDef();
    return is_set && other->getReg() == reg && !registers.isReserved(reg);
  });
}

}  // namespace

std::optional<std::string> obstacle_in(MachineLoop& loop, const Machine& machine) {
  MachineBasicBlock& block = *loop.getHeader();
  if (loop.getNumBlocks() != 1) {
    return "it has branches inside";
  }
  if (any_of(block, [](const MachineInstr& one) { return one.isCall(); })) {
    return "it has a call";
  }
  if (!has_plain_control(block) || (is_hardware_loop(block) && counter_setup(block) == nullptr)) {
    return "its entry or its exit test is not understood";
  }
  for (const MachineInstr* instruction : instructions_of(block)) {
    if (instruction->isPHI() || instruction->isTerminator()) {
      continue;
    }
    if (std::optional<std::string> found = obstacle_in(*instruction, machine)) {
      return found;
    }
  }
  const SmallVector<const MachineOperand*> physical = physical_operands(block);
  for (const MachineOperand* operand : physical) {
    if (operand->isDef() && !is_orderly(*operand, physical)) {
      return formatv("it writes the register {0}",
                     machine.target().getRegisterInfo()->getName(operand->getReg().asMCReg()));
    }
  }
  return std::nullopt;
}

bool may_rewrite(const TargetSubtargetInfo& target) {
  switch (target.getTargetTriple().getArch()) {
    case Triple::hexagon:
    case Triple::aarch64:
    case Triple::ppc64le:
      return true;
    case Triple::riscv64:
      return target.checkFeatures("-zve32x");
    case Triple::thumb:
      return target.getCPU() == "cortex-m7";
    default:
      return false;
  }
}

bool is_hardware_loop(const MachineBasicBlock& loop) {
  const TargetInstrInfo& info = *loop.getParent()->getSubtarget().getInstrInfo();
  return info.getName(loop.getFirstTerminator()->getOpcode()).starts_with("ENDLOOP");
}

bool writes_flag(const MachineOperand& result) {
  const MachineRegisterInfo& registers = result.getParent()->getMF()->getRegInfo();
  const Register reg = result.getReg();
  // Hexagon's overflow bit is only ever set.
  return reg.isPhysical() && !registers.isConstantPhysReg(reg) &&
         StringRef(registers.getTargetRegisterInfo()->getName(reg)) != "USR_OVF";
}

}  // namespace loopfold::plugin
