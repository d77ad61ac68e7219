#include "body.hpp"

#include "obstacles.hpp"

namespace loopfold::plugin {
namespace {

class BodyReader {
 public:
  BodyReader(MachineBasicBlock& block, const Machine& machine)
      : machine_(machine),
        registers_(block.getParent()->getRegInfo()),
        body_{.block = &block, .instructions = instructions_of(block)} {}

  Body read() {
    name_values();
    for (const auto& [index, instruction] : enumerate(body_.instructions)) {
      if (!instruction->isPHI() && !instruction->isTerminator()) {
        add_operation(index, is_transparent(*instruction) ? Role::transparent : Role::instruction);
      } else if (instruction->isConditionalBranch() && !is_hardware_loop(*body_.block)) {
        body_.branch = body_.size();
        add_operation(index, Role::branch);
      }
    }
    close_phis();
    copy_overwritten_invariants();
    return std::move(body_);
  }

 private:
  int value_in(Register reg) const { return values_.lookup_or(reg, none); }

  void name_values() {
    for (const auto& [index, instruction] : enumerate(body_.instructions)) {
      for (const MachineOperand& result : instruction->all_defs()) {
        if (result.getReg().isVirtual()) {
          values_[result.getReg()] = body_.values.size();
          body_.values.push_back({registers_.getRegClass(result.getReg()),
                                  {static_cast<int>(index), result.getOperandNo()}});
        }
      }
    }
  }

  bool is_transparent(const MachineInstr& instruction) const {
    if (!instruction.isCopy()) {
      return instruction.isTransient();
    }
    const Register to = instruction.getOperand(0).getReg();
    const Register from = instruction.getOperand(1).getReg();
    return to.isVirtual() && from.isVirtual() &&
           machine_.file_of(registers_.getRegClass(to)) ==
               machine_.file_of(registers_.getRegClass(from));
  }

  void add_operation(int index, Role role) {
    const MachineInstr& instruction = *body_.instructions[index];
    Operation operation{.role = role, .instruction = index};
    for (const MachineOperand& read : instruction.all_uses()) {
      if (const int value = value_in(read.getReg()); value != none) {
        operation.reads.push_back({read.getOperandNo(), value});
      } else if (const auto flag = flags_.find(read.getReg()); flag != flags_.end()) {
        body_.flags[flag->second].readers.emplace_back(body_.size(), read.getOperandNo());
      }
    }
    for (const MachineOperand& result : instruction.all_defs()) {
      if (const int value = value_in(result.getReg()); value != none) {
        operation.writes.push_back({result.getOperandNo(), value});
        body_.values[value].producer = body_.size();
      } else if (role != Role::branch && writes_flag(result)) {
        flags_[result.getReg()] = body_.flags.size();
        body_.flags.push_back({result.getReg().asMCReg(), body_.size(), result.getOperandNo()});
      }
    }
    body_.operations.push_back(std::move(operation));
  }

  // Whether the value is a PHI's under another name.
  bool renames_phi(int value) const {
    const int producer = body_.values[value].producer;
    return producer == none || (body_.operations[producer].role == Role::transparent &&
                                any_of(body_.operations[producer].reads, [&](const Access& read) {
                                  return renames_phi(read.value);
                                }));
  }

  // Makes every PHI carry the whole result of an operation, in registers of the same class. No read
  // then reaches back more than one iteration.
  void close_phis() {
    const TargetRegisterInfo& info = *registers_.getTargetRegisterInfo();
    for (const auto& [index, phi] : enumerate(body_.instructions)) {
      if (!phi->isPHI()) {
        break;
      }
      const Place around{static_cast<int>(index), phi_operand(*phi, /*around=*/true)};
      const TargetRegisterClass* own = body_.values[index].registers;
      int next = value_in(body_.at(around).getReg());
      const TargetRegisterClass* common =
          next == none ? nullptr : info.getCommonSubClass(own, body_.values[next].registers);
      if (common == nullptr || body_.at(around).getSubReg() != 0 || renames_phi(next) ||
          machine_.file_of(common) == none) {
        next = body_.add_move(own, next, around);
      } else {
        body_.values[next].registers = common;
      }
      body_.values[index].carries = next;
    }
    for (LoopValue& value : body_.values) {
      if (value.carries != none) {
        value.registers = body_.values[value.carries].registers;
      }
    }
  }

  void copy_overwritten_invariants() {
    for (int index = 0; index < body_.size(); ++index) {
      if (body_.operations[index].role != Role::instruction) {
        continue;
      }
      const int instruction = body_.operations[index].instruction;
      for (const MachineOperand& read : body_.instructions[instruction]->all_uses()) {
        const Register reg = read.getReg();
        if (read.isTied() && reg.isVirtual() && value_in(reg) == none && !read.isUndef() &&
            read.getSubReg() == 0 && !registers_.getVRegDef(reg)->isImplicitDef()) {
          const int copy =
              body_.add_move(registers_.getRegClass(reg), none, {instruction, read.getOperandNo()});
          body_.operations[index].reads.push_back({read.getOperandNo(), copy});
        }
      }
    }
  }

  const Machine& machine_;
  const MachineRegisterInfo& registers_;
  Body body_;
  DenseMap<Register, int> values_;
  DenseMap<Register, int> flags_;  // The latest value in each physical register.
};

void collect_origins(const Body& body, Origin from, SmallVectorImpl<Origin>& found) {
  const LoopValue& value = body.values[from.value];
  if (value.producer == none) {
    // Without their moves, PHIs can pass a value round for ever.
    if (std::cmp_less(from.distance, body.instructions.size())) {
      collect_origins(body, {value.carries, from.distance + 1}, found);
    }
  } else if (body.operations[value.producer].role == Role::transparent) {
    for (const Access& read : body.operations[value.producer].reads) {
      collect_origins(body, {read.value, from.distance}, found);
    }
  } else {
    found.push_back(from);
  }
}

}  // namespace

const MachineOperand& Body::at(Place place) const {
  return instructions[place.instruction]->getOperand(place.operand);
}

int Body::add_move(const TargetRegisterClass* registers, int value, Place source) {
  const int copy = static_cast<int>(values.size());
  values.push_back({.registers = registers, .producer = size()});
  operations.push_back({.role = Role::move, .source = source, .writes = {{0, copy}}});
  if (value != none) {
    operations.back().reads.push_back({1, value});
  }
  return copy;
}

SmallVector<Origin, 2> Body::origins(int value) const {
  SmallVector<Origin, 2> found;
  collect_origins(*this, {value, 0}, found);
  return found;
}

int Body::overwritten_by(const Operation& operation, const Access& read) const {
  unsigned written = 0;
  if (operation.role == Role::instruction &&
      instructions[operation.instruction]->isRegTiedToDefOperand(read.operand, &written)) {
    for (const Access& write : operation.writes) {
      if (write.operand == written) {
        return write.value;
      }
    }
  }
  return none;
}

SmallVector<const MachineInstr*, 2> Body::issued(const Operation& operation,
                                                 const Machine& machine) const {
  using List = SmallVector<const MachineInstr*, 2>;
  if (operation.role == Role::transparent) {
    return {};
  }
  if (operation.role == Role::move) {
    const TargetRegisterClass* registers = values[operation.writes[0].value].registers;
    return List(machine.move(registers, registers, 0));
  }
  const MachineInstr* instruction = instructions[operation.instruction];
  if (instruction->isCopy() && !operation.writes.empty() && !operation.reads.empty()) {
    return List(machine.move(values[operation.writes[0].value].registers,
                             values[operation.reads[0].value].registers,
                             instruction->getOperand(1).getSubReg()));
  }
  return {instruction};
}

std::vector<MachineInstr*> instructions_of(MachineBasicBlock& block) {
  std::vector<MachineInstr*> found;
  for (MachineInstr& instruction : block) {
    if (!instruction.isDebugInstr()) {
      found.push_back(&instruction);
    }
  }
  return found;
}

unsigned phi_operand(const MachineInstr& phi, bool around) {
  return (phi.getOperand(2).getMBB() == phi.getParent()) == around ? 1 : 3;
}

MachineBasicBlock* block_before(const MachineBasicBlock& loop) {
  return loop.pred_begin()[*loop.pred_begin() == &loop ? 1 : 0];
}

MachineBasicBlock* block_after(const MachineBasicBlock& loop) {
  return loop.succ_begin()[*loop.succ_begin() == &loop ? 1 : 0];
}

MachineInstr* counter_setup(MachineBasicBlock& loop) {
  const MachineInstr& branch = *loop.getFirstTerminator();
  const TargetRegisterInfo* info = loop.getParent()->getSubtarget().getRegisterInfo();
  for (const MachineOperand& counter : branch.all_uses()) {
    if (!counter.getReg().isPhysical() || !branch.definesRegister(counter.getReg(), info)) {
      continue;
    }
    SmallSetVector<MachineBasicBlock*, 4> blocks;
    blocks.insert(&loop);
    for (size_t i = 0; i < blocks.size(); ++i) {
      for (MachineInstr& instruction : reverse(*blocks[i])) {
        if (!instruction.isTerminator() && instruction.definesRegister(counter.getReg(), info)) {
          return &instruction;
        }
      }
      blocks.insert(blocks[i]->pred_begin(), blocks[i]->pred_end());
    }
  }
  return nullptr;
}

Body read_body(MachineBasicBlock& block, const Machine& machine) {
  return BodyReader(block, machine).read();
}

Body without_overheads(Body body) {
  for (Operation& operation : body.operations) {
    if (operation.role == Role::move || operation.role == Role::branch) {
      operation.role = Role::transparent;
    }
  }
  return body;
}

}  // namespace loopfold::plugin
