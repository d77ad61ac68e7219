#include "induction.hpp"

#include "flags.hpp"
#include "packets.hpp"

namespace loopfold::plugin {
namespace {

// How much the PHI grows in each iteration, or 0 if that is not a constant.
int step_of(const Body& body, int phi, const TargetInstrInfo& target) {
  const int next = body.values[phi].carries;
  const Operation& increment = body.operations[body.values[next].producer];
  if (increment.role != Role::instruction) {
    return 0;
  }
  const MachineInstr& instruction = *body.instructions[increment.instruction];
  const StringRef name = target.getName(instruction.getOpcode());
  const bool feeds_itself = any_of(increment.reads, [&](const Access& read) {
    return read.value == phi && instruction.getOperand(read.operand).getSubReg() == 0 &&
           (name == "A2_addi" || body.overwritten_by(increment, read) == next);
  });
  unsigned base = 0;
  unsigned offset = 0;
  const bool increments_base =
      name.ends_with("_pi") && target.getBaseAndOffsetPosition(instruction, base, offset) &&
      instruction.getOperand(base).isReg() &&
      instruction.getOperand(base).getReg() == body.at(body.values[phi].definition).getReg();
  int step = 0;
  return feeds_itself && (name == "A2_addi" || increments_base) &&
                 !target.isPredicated(instruction) && target.getIncrementValue(instruction, step)
             ? step
             : 0;
}

std::optional<LooseBase> loose_base(const Body& body, const Operation& access, int phi, int step,
                                    const Machine& machine) {
  const MachineInstr& instruction = *body.instructions[access.instruction];
  const std::optional<OffsetRange> range = offset_range(instruction);
  LooseBase base{.pointer = phi, .step = step};
  if (!range || step % range->unit != 0 ||
      !machine.target().getInstrInfo()->getBaseAndOffsetPosition(instruction, base.base_operand,
                                                                 base.offset_operand) ||
      instruction.getOperand(base.base_operand).getSubReg() != 0) {
    return std::nullopt;
  }
  const auto* read =
      find_if(access.reads, [&](const Access& one) { return one.operand == base.base_operand; });
  if (read == access.reads.end() ||
      (read->value != phi && read->value != body.values[phi].carries)) {
    return std::nullopt;
  }
  base.offset =
      instruction.getOperand(base.offset_operand).getImm() + (read->value == phi ? 0 : step);
  const auto fits = [&](int steps) {
    const int64_t offset = base.offset + (int64_t{steps} * step);
    return range->least <= offset && offset <= range->most;
  };
  while (base.most_steps < most_stages && fits(base.most_steps + 1)) {
    ++base.most_steps;
  }
  while (base.least_steps > -most_stages && fits(base.least_steps - 1)) {
    --base.least_steps;
  }
  // It must be able to stay as it is.
  return fits(0) && (read->value == phi || fits(-1)) ? std::optional(base) : std::nullopt;
}

}  // namespace

void loosen_bases(Body& body, const Machine& machine) {
  if (!machine.has_packets()) {
    return;
  }
  for (const auto& [phi, value] : enumerate(body.values)) {
    const int step =
        value.carries == none ? 0 : step_of(body, phi, *machine.target().getInstrInfo());
    for (Operation& access : body.operations) {
      if (step == 0 || access.role != Role::instruction || access.base) {
        continue;
      }
      access.base = loose_base(body, access, phi, step, machine);
      if (access.base) {
        erase_if(access.reads,
                 [&](const Access& read) { return read.operand == access.base->base_operand; });
      }
    }
  }
}

std::vector<Arc> offset_arcs(const Body& body) {
  std::vector<Arc> arcs;
  for (int index = 0; index < body.size(); ++index) {
    if (const std::optional<LooseBase>& base = body.operations[index].base) {
      const int increment = body.increment_of(*base);
      arcs.push_back({ArcKind::offset, increment, index, 1, 1 + base->most_steps});
      arcs.push_back({ArcKind::offset, index, increment, 0, -base->least_steps});
    }
  }
  return arcs;
}

}  // namespace loopfold::plugin
