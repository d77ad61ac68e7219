#include "isolate.hpp"

#include "body.hpp"

namespace loopfold::plugin {
namespace {

class Isolator {
 public:
  Isolator(MachineBasicBlock& loop, MachineFunction& into)
      : loop_(loop),
        from_(*loop.getParent()),
        into_(into),
        target_(*into.getSubtarget().getInstrInfo()),
        before_(new_block()),
        copy_(new_block()),
        after_(new_block()) {}

  MachineBasicBlock& run() {
    copy_frame();
    into_.getRegInfo().freezeReservedRegs();
    if (loop_.isMachineBlockAddressTaken()) {
      copy_.setMachineBlockAddressTaken();
    }
    const BranchProbability leaves(1, 32);
    before_.addSuccessor(&copy_, BranchProbability::getOne());
    copy_.addSuccessor(&copy_, leaves.getCompl());
    copy_.addSuccessor(&after_, leaves);
    for (const MachineInstr* instruction : instructions_of(loop_)) {
      copy_.push_back(clone(*instruction));
    }
    if (const MachineInstr* setup = counter_setup(loop_)) {
      MachineInstr* copy = clone(*setup);
      before_.push_back(copy);
    }
    const auto is_outside = [&](const MachineInstr& user) { return user.getParent() != &loop_; };
    for (const MachineInstr& instruction : loop_) {
      for (const MachineOperand& result : instruction.all_defs()) {
        if (result.getReg().isVirtual() &&
            any_of(from_.getRegInfo().use_nodbg_instructions(result.getReg()), is_outside)) {
          opaque(after_).addImm(one(InlineAsm::Kind::RegUse)).addUse(renamed(result.getReg()));
        }
      }
    }
    opaque(after_);
    return copy_;
  }

 private:
  MachineBasicBlock& new_block() {
    into_.push_back(into_.CreateMachineBasicBlock(loop_.getBasicBlock()));
    return into_.back();
  }

  // An instruction that no pass can see through or remove.
  MachineInstrBuilder opaque(MachineBasicBlock& block) {
    return BuildMI(&block, DebugLoc(), target_.get(TargetOpcode::INLINEASM))
        .addExternalSymbol("")
        .addImm(InlineAsm::Extra_HasSideEffects);
  }

  // Announces an operand of such an instruction.
  static uint32_t one(InlineAsm::Kind kind) { return InlineAsm::Flag(kind, 1); }

  // Instructions and their descriptions of memory name stack objects by number.
  void copy_frame() {
    const MachineFrameInfo& frame = from_.getFrameInfo();
    MachineFrameInfo& copy = into_.getFrameInfo();
    for (int index = -1; index >= frame.getObjectIndexBegin(); --index) {
      copy.CreateFixedObject(1, 0, frame.isImmutableObjectIndex(index),
                             frame.isAliasedObjectIndex(index));
    }
    for (int index = 0; index < frame.getObjectIndexEnd(); ++index) {
      const bool has_size = !frame.isDeadObjectIndex(index) && frame.getObjectSize(index) > 0;
      copy.CreateStackObject(has_size ? frame.getObjectSize(index) : 1, frame.getObjectAlign(index),
                             /*isSpillSlot=*/false, nullptr, frame.getStackID(index));
    }
  }

  Register renamed(Register reg) {
    if (const Register known = registers_.lookup(reg)) {
      return known;
    }
    const Register copy =
        into_.getRegInfo().createVirtualRegister(from_.getRegInfo().getRegClass(reg));
    registers_[reg] = copy;
    const MachineInstr* definition = from_.getRegInfo().getVRegDef(reg);
    if (definition == nullptr || (definition->getParent() != &loop_ && is_constant(*definition))) {
      if (definition != nullptr) {
        MachineInstr* constant = clone(*definition);
        before_.push_back(constant);
      }
    } else if (definition->getParent() != &loop_) {
      opaque(before_).addImm(one(InlineAsm::Kind::RegDef)).addDef(copy);
    }
    return copy;
  }

  // The allocator computes such a value again, sooner than spill it.
  bool is_constant(const MachineInstr& definition) const {
    return definition.isImplicitDef() ||
           (definition.isMoveImmediate() &&
            all_of(drop_begin(definition.operands()), std::mem_fn(&MachineOperand::isImm)));
  }

  MachineInstr* clone(const MachineInstr& instruction) {
    MachineInstr* copy = into_.CloneMachineInstr(&instruction);
    copy->clearKillInfo();
    for (MachineOperand& operand : copy->operands()) {
      if (operand.isReg() && operand.getReg().isVirtual()) {
        operand.setReg(renamed(operand.getReg()));
      } else if (operand.isMBB()) {
        operand.setMBB(operand.getMBB() == &loop_ ? &copy_ : copy->isPHI() ? &before_ : &after_);
      } else if (operand.isCPI()) {
        const MachineConstantPoolEntry& entry =
            from_.getConstantPool()->getConstants()[operand.getIndex()];
        operand.setIndex(
            into_.getConstantPool()->getConstantPoolIndex(entry.Val.ConstVal, entry.getAlign()));
      }
    }
    return copy;
  }

  MachineBasicBlock& loop_;
  const MachineFunction& from_;
  MachineFunction& into_;
  const TargetInstrInfo& target_;
  MachineBasicBlock& before_;
  MachineBasicBlock& copy_;
  MachineBasicBlock& after_;
  DenseMap<Register, Register> registers_;
};

}  // namespace

MachineBasicBlock& isolate(MachineBasicBlock& loop, MachineFunction& into) {
  return Isolator(loop, into).run();
}

}  // namespace loopfold::plugin
