// An instruction is an unknown function of its operands. The exceptions are what expanders add or
// change: copies, and on Hexagon constant offsets, the loop counter and comparisons with it.
#include "check/code.hpp"

namespace loopfold::plugin::check {
namespace {

// The operands of a Hexagon access at a register plus a constant, or with a post-increment.
struct Address {
  unsigned base = 0;
  unsigned constant = 0;
  bool increments = false;
};

// The assembler drops the bits of an offset that have no place in the instruction, in silence.
bool can_encode(const MachineInstr& access, StringRef name, unsigned operand) {
  const int64_t offset = access.getOperand(operand).getImm();
  if (name.ends_with("_ai")) {
    const int vector = access.getMF()->getSubtarget().checkFeatures("+hvx-length128b") ? 128 : 64;
    return name.starts_with("V6_v") && offset % vector == 0 && isInt<4>(offset / vector);
  }
  // The target's flags say which operand may be of any size, and of what it is a multiple.
  const uint64_t flags = access.getDesc().TSFlags;
  const bool is_extendable = (flags >> 23 & 1) != 0 && (flags >> 25 & 7) == operand;
  return is_extendable && offset % (1 << (flags >> 34 & 3)) == 0;
}

std::optional<Address> address_of(const MachineInstr& instruction, const TargetInstrInfo& target) {
  if (!instruction.mayLoadOrStore() ||
      instruction.getMF()->getTarget().getTargetTriple().getArch() != Triple::hexagon) {
    return std::nullopt;
  }
  const StringRef name = opcode_name(instruction);
  Address address{.increments = name.ends_with("_pi")};
  if (!(address.increments || name.ends_with("_io") || name.ends_with("_ai")) ||
      !target.getBaseAndOffsetPosition(instruction, address.base, address.constant) ||
      !instruction.getOperand(address.base).getReg().isVirtual() ||
      !(address.increments || can_encode(instruction, name, address.constant))) {
    return std::nullopt;
  }
  return address;
}

bool is_virtual(const MachineOperand& operand) {
  return operand.isReg() && operand.getReg().isVirtual();
}

}  // namespace

bool is_barrier(const MachineInstr& instruction) {
  return instruction.hasUnmodeledSideEffects() ||
         (instruction.mayRaiseFPException() &&
          instruction.getMF()->getFunction().hasFnAttribute(Attribute::StrictFP));
}

bool has_effect(const MachineInstr& instruction) {
  return !instruction.isMetaInstruction() && !instruction.isTerminator() &&
         (is_barrier(instruction) ||
          (instruction.mayLoadOrStore() && !instruction.isDereferenceableInvariantLoad()));
}

// LLVM gives this field a meaning only on calls, and a loop with a call is never evaluated.
void mark_effects(MachineBasicBlock& loop) {
  uint32_t position = 0;
  for (MachineInstr& instruction : instructionsWithoutDebug(loop.begin(), loop.end(), false)) {
    ++position;
    if (has_effect(instruction) && !instruction.isCall()) {
      instruction.setCFIType(*loop.getParent(), position);
    }
  }
}

int remove_mark(MachineInstr& instruction) {
  if (instruction.isCall()) {
    return none;
  }
  const int position = static_cast<int>(instruction.getCFIType()) - 1;
  instruction.setCFIType(*instruction.getMF(), 0);
  return position;
}

Translator::Translator(const MachineBasicBlock& loop, Terms& terms)
    : registers_(loop.getParent()->getRegInfo()),
      target_(*loop.getParent()->getSubtarget().getInstrInfo()),
      terms_(terms),
      old_registers_(registers_.getNumVirtRegs()) {
  for (const MachineInstr& instruction : loop) {
    for (const MachineOperand& result : instruction.all_defs()) {
      if (is_virtual(result)) {
        virtual_slots_[result.getReg()] = new_slot({});
      }
    }
  }
}

int Translator::new_slot(Term input) {
  inputs_.push_back(input);
  return static_cast<int>(inputs_.size()) - 1;
}

int Translator::slot_of(Register reg) {
  const auto [found, is_new] = virtual_slots_.try_emplace(reg);
  if (is_new) {
    const bool is_input = reg.virtRegIndex() < old_registers_;
    found->second = new_slot(is_input ? terms_.make({Function::input, reg.id()}) : Term());
  }
  return found->second;
}

SmallVector<int, 4> Translator::slots_of(MCRegister reg) {
  SmallVector<int, 4> slots;
  for (const MCRegUnit unit : registers_.getTargetRegisterInfo()->regunits(reg)) {
    const auto [found, is_new] = unit_slots_.try_emplace(unit);
    if (is_new) {
      found->second = new_slot(terms_.make({Function::input, static_cast<uint32_t>(unit)}));
      physical_.push_back(found->second);
    }
    slots.push_back(found->second);
  }
  return slots;
}

Read Translator::read_of(const MachineOperand& operand) {
  if (operand.isImm()) {
    return {new_slot(terms_.number(operand.getImm()))};
  }
  LOOPFOLD_ASSERT(operand.isReg());
  if (operand.isUndef()) {
    return {new_slot(terms_.make({Function::undefined}))};
  }
  // LLVM's expander leaves register 0 where it has lost track of a value.
  return is_virtual(operand) ? Read{slot_of(operand.getReg()), operand.getSubReg()}
                             : Read{new_slot({})};
}

Head Translator::head_of(const Shape& shape) {
  return {Function::instruction, shapes_.try_emplace(shape, shapes_.size()).first->second};
}

void Translator::add_operand(const MachineOperand& operand, Shape& shape, Step& step) {
  shape.push_back(operand.getType());
  if (operand.isImm()) {
    shape.append({operand.getImm(), operand.getTargetFlags()});
  } else if (!operand.isReg()) {
    const auto same = [&](const MachineOperand& one) { return one.isIdenticalTo(operand); };
    shape.push_back(find_if(constants_, same) - constants_.begin());
    if (std::cmp_equal(shape.back(), constants_.size())) {
      constants_.push_back(operand);
    }
  } else if (is_virtual(operand)) {
    shape.push_back(none);
    step.reads.push_back(read_of(operand));
  } else {
    shape.push_back(operand.isUndef() ? 0 : operand.getReg().id());
    if (shape.back() != 0) {
      for (const int slot : slots_of(operand.getReg())) {
        step.reads.push_back({slot});
      }
    }
  }
}

void Translator::add_write(const MachineOperand& operand, Step& step) {
  const Register reg = operand.getReg();
  if (reg.isVirtual()) {
    step.writes.push_back({slot_of(reg), operand.getOperandNo()});
    return;
  }
  // Hexagon's overflow bit is only ever set, so the order of its writes does not matter.
  if (!reg || registers_.isConstantPhysReg(reg) ||
      StringRef(registers_.getTargetRegisterInfo()->getName(reg)) == "USR_OVF") {
    return;
  }
  for (const int slot : slots_of(reg)) {
    step.writes.push_back({slot, operand.getOperandNo()});
    if (registers_.isReserved(reg) && !operand.getParent()->isTerminator()) {
      reserved_.insert(slot);
    }
  }
}

// The step of an instruction whose meaning is known.
std::optional<Step> Translator::arithmetic(const MachineInstr& instruction) {
  Step step{.name = opcode_name(instruction)};
  if (sets_counter(instruction)) {
    step.loop_start = instruction.getOperand(0).getMBB();
    step.reads = {read_of(instruction.getOperand(1))};
    return step;
  }
  if (instruction.getNumOperands() < 2 || !is_virtual(instruction.getOperand(0)) ||
      !is_virtual(instruction.getOperand(1))) {
    return std::nullopt;
  }
  const bool has_number = instruction.getNumOperands() == 3 && instruction.getOperand(2).isImm();
  if (instruction.isCopy() || (has_number && step.name == "A2_addi")) {
    Read source = read_of(instruction.getOperand(1));
    source.offset = has_number ? instruction.getOperand(2).getImm() : 0;
    step.writes = {{.slot = slot_of(instruction.getOperand(0).getReg()), .copy = source}};
    return step;
  }
  if (has_number && step.name == "C2_cmpgtui") {
    step.head = {Function::exceeds};
    step.reads = {read_of(instruction.getOperand(1)), read_of(instruction.getOperand(2))};
    add_write(instruction.getOperand(0), step);
    return step;
  }
  return std::nullopt;
}

Step Translator::step_of(const MachineInstr& instruction) {
  if (std::optional<Step> known = arithmetic(instruction)) {
    return std::move(*known);
  }
  Step step{.name = opcode_name(instruction),
            .access = static_cast<int>(instruction.getCFIType()) - 1};
  const std::optional<Address> address = address_of(instruction, target_);
  // Terms of one head must have as many arguments, and an effect has more.
  Shape shape{instruction.getOpcode(), step.access == none ? 0 : 1};
  for (const auto& [index, operand] : enumerate(instruction.operands())) {
    if (operand.isReg() && operand.isDef()) {
      add_write(operand, step);
      if (address && address->increments && operand.isTied() &&
          instruction.findTiedOperandIdx(index) == address->base) {
        Read& stepped =
            step.writes.back().copy.emplace(read_of(instruction.getOperand(address->base)));
        stepped.offset = instruction.getOperand(address->constant).getImm();
      }
    } else if (!address || address->increments || index != address->constant) {
      add_operand(operand, shape, step);
      if (address && !address->increments && index == address->base) {
        step.reads.back().offset = instruction.getOperand(address->constant).getImm();
      }
    }
  }
  step.head = head_of(shape);
  return step;
}

Test Translator::test_of(const MachineInstr& instruction, const Branch& branch) {
  const StringRef name = opcode_name(instruction);
  if (name == "ENDLOOP0") {
    return {Test::Kind::counter};
  }
  const auto translated = [&](ArrayRef<MachineOperand> condition) {
    Step step{.name = name};
    Shape shape{none};
    for (const MachineOperand& operand : condition) {
      add_operand(operand, shape, step);
    }
    for (const MachineOperand& operand : instruction.implicit_operands()) {
      if (operand.isReg() && operand.isUse()) {
        add_operand(operand, shape, step);
      }
    }
    step.head = head_of(shape);
    return step;
  };
  Test test{name == "J2_jumpt"   ? Test::Kind::jump_if_true
            : name == "J2_jumpf" ? Test::Kind::jump_if_false
                                 : Test::Kind::other,
            translated(branch.condition)};
  for (const MachineOperand& result : instruction.all_defs()) {
    add_write(result, test.step);
  }
  SmallVector<MachineOperand, 4> opposite = branch.condition;
  if (!target_.reverseBranchCondition(opposite)) {
    test.reversed = translated(opposite).head;
  }
  return test;
}

std::optional<Phi> Translator::phi_of(const MachineInstr& instruction) {
  Phi phi{slot_of(instruction.getOperand(0).getReg())};
  SmallVector<const MachineBasicBlock*, 2> sources;
  for (unsigned i = 1; i + 1 < instruction.getNumOperands(); i += 2) {
    sources.push_back(instruction.getOperand(i + 1).getMBB());
    phi.inputs.emplace_back(sources.back(), read_of(instruction.getOperand(i)));
  }
  return std::ranges::is_permutation(sources, instruction.getParent()->predecessors())
             ? std::optional(std::move(phi))
             : std::nullopt;
}

bool Translator::can_follow(const MachineInstr& instruction) const {
  const auto is_whole_and_only_definition = [&](const MachineOperand& result) {
    return !is_virtual(result) ||
           (result.getSubReg() == 0 && registers_.hasOneDef(result.getReg()));
  };
  return !instruction.isCall() && !instruction.isBundled() &&
         none_of(instruction.operands(), std::mem_fn(&MachineOperand::isRegMask)) &&
         all_of(instruction.all_defs(), is_whole_and_only_definition) &&
         (!has_effect(instruction) || instruction.getCFIType() != 0 || sets_counter(instruction));
}

std::optional<Block> Translator::translate(MachineBasicBlock& block) {
  const std::optional<Branch> branch = branch_of(block);
  if (!branch) {
    why_ = "a block does not end in a branch to its successors";
    return std::nullopt;
  }
  Block code{.taken = branch->taken, .otherwise = branch->otherwise};
  for (const MachineInstr& instruction : block) {
    if (instruction.isDebugInstr()) {
      continue;
    }
    if (!can_follow(instruction)) {
      why_ = formatv("its {0} cannot be followed", opcode_name(instruction));
      return std::nullopt;
    }
    if (instruction.isPHI()) {
      std::optional<Phi> phi = phi_of(instruction);
      if (!phi || !code.steps.empty()) {
        why_ = "a PHI is out of place, or does not match the ways into its block";
        return std::nullopt;
      }
      code.phis.push_back(std::move(*phi));
    } else if (!instruction.isTerminator()) {
      code.steps.push_back(step_of(instruction));
    } else if (!branch->condition.empty() && !code.test) {
      code.test = test_of(instruction, *branch);
    }
  }
  return code;
}

}  // namespace loopfold::plugin::check
