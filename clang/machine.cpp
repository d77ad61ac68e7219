#include "machine.hpp"

namespace loopfold::plugin {
namespace {

// How many registers the instruction writes before this operand.
unsigned results_before(const MachineInstr& instruction, unsigned operand) {
  return std::count_if(instruction.operands_begin(), instruction.operands_begin() + operand,
                       [](const MachineOperand& one) { return one.isReg() && one.isDef(); });
}

}  // namespace

Timing::Timing(const TargetSubtargetInfo& target) : target_(target) { model_.init(&target); }

const MCSchedClassDesc* Timing::description(const MachineInstr& instruction) const {
  if (!model_.hasInstrSchedModel()) {
    return nullptr;
  }
  const MCSchedClassDesc* found = model_.resolveSchedClass(&instruction);
  return found->isValid() ? found : nullptr;
}

int Timing::latency(const MachineInstr& writer, unsigned written, const MachineInstr& reader,
                    unsigned read, Detail detail) const {
  // A result that the model does not list, such as the flags, is there when the others are.
  if (const MCSchedClassDesc* known = description(writer);
      detail == Detail::kernel && known != nullptr &&
      results_before(writer, written) >= known->NumWriteLatencyEntries) {
    return MCSchedModel::computeInstrLatency(target_, *known);
  }
  // The target adjusts latencies only on the arcs of a scheduling graph.
  SUnit from(const_cast<MachineInstr*>(&writer), 0);
  SUnit to(const_cast<MachineInstr*>(&reader), 1);
  SDep arc(&from, SDep::Data, writer.getOperand(written).getReg());
  arc.setLatency(model_.computeOperandLatency(&writer, written, &reader, read));
  target_.adjustSchedDependency(&from, written, &to, read, arc, &model_);
  return arc.getLatency();
}

int Timing::latency_between_packets(const MachineInstr& writer, unsigned written,
                                    const MachineInstr& reader, unsigned read) const {
  const int usual = latency(writer, written, reader, read, Detail::kernel);
  // The itineraries count half cycles.
  return usual > 0 ? usual
                   : (model_.computeOperandLatency(&writer, written, &reader, read) + 1) / 2;
}

std::optional<WriteBack> Timing::write_back(const MachineInstr& instruction) const {
  const MCSchedClassDesc* known = description(instruction);
  if (known == nullptr || known->RetireOOO || !in_order()) {
    return std::nullopt;
  }
  const int last = MCSchedModel::computeInstrLatency(target_, *known);
  const unsigned results = results_before(instruction, instruction.getNumExplicitOperands());
  int first = last;
  for (unsigned i = 0; i < std::min<unsigned>(results, known->NumWriteLatencyEntries); ++i) {
    first = std::min<int>(first, target_.getWriteLatencyEntry(known, i)->Cycles);
  }
  return WriteBack{first, last};
}

Machine::Machine(MachineFunction& function, const RegisterClassInfo& classes)
    : Timing(function.getSubtarget()),
      function_(function),
      classes_(classes),
      samples_(function.CreateMachineBasicBlock()) {}

Machine::~Machine() {
  samples_->clear();
  function_.deleteMachineBasicBlock(samples_);
}

int Machine::file_of(const TargetRegisterClass* registers) const {
  const TargetRegisterInfo& info = *target().getRegisterInfo();
  const ArrayRef<MCPhysReg> order = classes_.getOrder(registers);
  if (order.empty()) {
    return none;
  }
  // The sets of a unit go from the narrowest to the widest.
  int widest = none;
  for (const int* set = info.getRegUnitPressureSets(*info.regunits(order.front()).begin());
       *set != none; ++set) {
    widest = *set;
  }
  return widest;
}

int Machine::capacity(const TargetRegisterClass* registers) const {
  const TargetRegisterClass* widest =
      target().getRegisterInfo()->getLargestLegalSuperClass(registers, function_);
  // A pressure set can count registers that hold no value, and a class of pairs counts some twice.
  return std::min<int>(classes_.getRegPressureSetLimit(file_of(registers)),
                       classes_.getNumAllocatableRegs(widest) * size_of(widest));
}

int Machine::size_of(const TargetRegisterClass* registers) const {
  return std::max(1U, target().getRegisterInfo()->getRegClassWeight(registers).RegWeight);
}

MachineMemOperand* Machine::unpaired(MachineMemOperand* access) const {
  for (const auto& [flag, name] :
       target().getInstrInfo()->getSerializableMachineMemOperandTargetFlags()) {
    if (StringRef(name) == "aarch64-suppress-pair") {
      return function_.getMachineMemOperand(access, access->getFlags() | flag);
    }
  }
  return access;
}

ArrayRef<const MachineInstr*> Machine::move(const TargetRegisterClass* to,
                                            const TargetRegisterClass* from, unsigned part) const {
  const auto [found, is_new] = moves_.try_emplace({to->getID(), from->getID(), part});
  if (is_new) {
    MCRegister source = classes_.getOrder(from).back();
    if (part != 0) {
      source = target().getRegisterInfo()->getSubReg(source, part);
    }
    LOOPFOLD_ASSERT(source.isValid());
    // Targets expect what they get after allocation: a copy that their instructions go before.
    const TargetInstrInfo& info = *target().getInstrInfo();
    const MCRegister destination = classes_.getOrder(to).front();
    MachineInstr* copy =
        BuildMI(*samples_, samples_->begin(), DebugLoc(), info.get(TargetOpcode::COPY), destination)
            .addReg(source);
    info.copyPhysReg(*samples_, copy, DebugLoc(), destination, source, /*KillSrc=*/false);
    for (const MachineInstr& made :
         make_range(samples_->begin(), MachineBasicBlock::iterator(copy))) {
      found->second.push_back(&made);
    }
    copy->eraseFromParent();
  }
  return found->second;
}

}  // namespace loopfold::plugin
