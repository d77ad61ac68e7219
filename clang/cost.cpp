#include "cost.hpp"

#include "machine.hpp"

namespace loopfold::plugin {
namespace {

struct Step {
  struct Input {
    int from;
    int latency;
  };

  const MachineInstr* instruction;
  bool joins_packet;
  SmallVector<Input, 3> inputs;
};

// The blocks of the function's only loop, in the order in which they run.
std::vector<const MachineBasicBlock*> loop_of(const MachineFunction& function) {
  for (auto component = scc_begin(&function); !component.isAtEnd(); ++component) {
    if (!component.hasCycle()) {
      continue;
    }
    const auto is_inside = [&](const MachineBasicBlock* one) {
      return is_contained(*component, one);
    };
    std::vector<const MachineBasicBlock*> blocks{component->front()};
    while (count_if(blocks.back()->successors(), is_inside) == 1) {
      if (blocks.size() == component->size()) {
        return blocks;
      }
      blocks.push_back(*find_if(blocks.back()->successors(), is_inside));
    }
  }
  return {};
}

// The instructions of one iteration.
std::vector<Step> steps_of(ArrayRef<const MachineBasicBlock*> loop) {
  std::vector<Step> steps;
  bool packet_is_open = false;
  for (const MachineBasicBlock* block : loop) {
    for (const MachineInstr& instruction : block->instrs()) {
      packet_is_open &= instruction.isInsideBundle();
      const bool leaves = instruction.isUnconditionalBranch(MachineInstr::IgnoreBundle) &&
                          !is_contained(loop, instruction.getOperand(0).getMBB());
      if (!instruction.isBundle() && !instruction.isMetaInstruction() && !leaves) {
        steps.push_back({&instruction, packet_is_open});
        packet_is_open = true;
      }
    }
  }
  return steps;
}

// Notes which instructions each one waits for, in its own iteration or the one before.
void find_inputs(std::vector<Step>& steps, const MachineRegisterInfo& registers,
                 const Timing& timing) {
  const TargetRegisterInfo& info = *registers.getTargetRegisterInfo();
  std::map<MCRegUnit, std::pair<int, unsigned>> writers;
  const auto note_results = [&](int index) {
    for (const MachineOperand& result : steps[index].instruction->all_defs()) {
      if (result.getReg() && !registers.isReserved(result.getReg())) {
        for (const MCRegUnit unit : info.regunits(result.getReg())) {
          writers[unit] = {index, result.getOperandNo()};
        }
      }
    }
  };
  for (size_t index = 0; index < steps.size(); ++index) {
    note_results(index);
  }
  for (const auto& [index, step] : enumerate(steps)) {
    for (const MachineOperand& read : step.instruction->all_uses()) {
      // The allocator adds implicit operands that only keep its books.
      if (!read.getReg() || (read.isImplicit() &&
                             !step.instruction->getDesc().hasImplicitUseOfPhysReg(read.getReg()))) {
        continue;
      }
      for (const MCRegUnit unit : info.regunits(read.getReg())) {
        if (const auto found = writers.find(unit); found != writers.end()) {
          const auto [from, result] = found->second;
          step.inputs.push_back(
              {from, timing.latency(*steps[from].instruction, result, *step.instruction,
                                    read.getOperandNo(), Detail::kernel)});
        }
      }
    }
    note_results(index);
  }
}

// Issues a loop's instructions again and again.
class Core {
 public:
  Core(ArrayRef<Step> steps, const Timing& timing)
      : steps_(steps), timing_(timing), model_(timing.model()), issued_(steps.size()) {
    for (unsigned kind = 0; kind < model_.getNumProcResourceKinds(); ++kind) {
      free_from_.emplace_back(model_.getProcResource(kind)->NumUnits, 0);
    }
  }

  double cycles_per_iteration(void (Core::*iterate)()) {
    constexpr int warm_up = 4;
    constexpr int measured = 12;  // A multiple of the periods that short loops settle into.
    int begin = 0;
    for (int iteration = 0; iteration < warm_up + measured; ++iteration) {
      begin = iteration == warm_up ? now_ : begin;
      (this->*iterate)();
    }
    return static_cast<double>(now_ - begin) / measured;
  }

  // A packet waits until all that it reads from earlier packets is there.
  void issue_packets() {
    for (size_t begin = 0, end = 0; begin < steps_.size(); begin = end) {
      ++now_;
      for (; end == begin || (end < steps_.size() && steps_[end].joins_packet); ++end) {
        for (const auto& [from, latency] : steps_[end].inputs) {
          if (std::cmp_less(from, begin) || std::cmp_greater_equal(from, end)) {
            now_ = std::max(now_, issued_[from] + latency);
          }
        }
      }
      std::fill(issued_.begin() + begin, issued_.begin() + end, now_);
    }
  }

  void issue_in_order() {
    const int width = std::max(1U, model_.getIssueWidth());
    for (size_t index = 0; index < steps_.size(); ++index) {
      const MCSchedClassDesc* known = timing_.description(*steps_[index].instruction);
      const int parts = known == nullptr ? 1 : known->NumMicroOps;
      const std::optional<WriteBack> when = timing_.write_back(*steps_[index].instruction);
      const bool fits = parts > width ? slots_taken_ < width : slots_taken_ + parts <= width;
      const bool must_lead = known != nullptr && known->BeginGroup && slots_taken_ > 0;
      int cycle = std::max(ready(index), now_ + (fits && !must_lead ? 0 : 1));
      cycle = take_units(known, when ? std::max(cycle, written_back_ - when->first) : cycle);
      written_back_ = when ? cycle + when->last : written_back_;
      issued_[index] = cycle;
      slots_taken_ = (cycle == now_ ? slots_taken_ : 0) + parts;
      for (now_ = cycle; slots_taken_ > width; slots_taken_ -= width) {
        ++now_;
      }
      slots_taken_ = known != nullptr && known->EndGroup ? width : slots_taken_;
    }
  }

  // With no limit but the dependences.
  void issue_when_ready() {
    for (size_t index = 0; index < steps_.size(); ++index) {
      issued_[index] = ready(index);
      now_ = std::max(now_, issued_[index]);
    }
  }

 private:
  int ready(size_t index) const {
    int cycle = 0;
    for (const auto& [from, latency] : steps_[index].inputs) {
      cycle = std::max(cycle, issued_[from] + latency);
    }
    return cycle;
  }

  // Returns the first cycle from this one on at which the units are free.
  int take_units(const MCSchedClassDesc* known, int cycle) {
    if (known == nullptr) {
      return cycle;
    }
    const auto uses =
        make_range(model_.getWriteProcResBegin(known), model_.getWriteProcResEnd(known));
    for (const MCWriteProcResEntry& use : uses) {
      if (use.ReleaseAtCycle > 0) {
        cycle = std::max(cycle, *min_element(free_from_[use.ProcResourceIdx]) - use.AcquireAtCycle);
      }
    }
    for (const MCWriteProcResEntry& use : uses) {
      if (use.ReleaseAtCycle > 0) {
        *min_element(free_from_[use.ProcResourceIdx]) = cycle + use.ReleaseAtCycle;
      }
    }
    return cycle;
  }

  ArrayRef<Step> steps_;
  const Timing& timing_;
  const TargetSchedModel& model_;
  std::vector<int> issued_;                     // When each instruction last did.
  std::vector<SmallVector<int, 2>> free_from_;  // By kind of resource, then by unit.
  int now_ = 0;
  int slots_taken_ = 0;
  int written_back_ = 0;
};

double busiest_resource(ArrayRef<Step> steps, const Timing& timing) {
  const TargetSchedModel& model = timing.model();
  std::vector<int> busy(model.getNumProcResourceKinds());
  int parts = 0;
  for (const Step& step : steps) {
    parts += model.getNumMicroOps(step.instruction);
    if (const MCSchedClassDesc* known = timing.description(*step.instruction)) {
      for (const MCWriteProcResEntry& use :
           make_range(model.getWriteProcResBegin(known), model.getWriteProcResEnd(known))) {
        busy[use.ProcResourceIdx] += use.ReleaseAtCycle - use.AcquireAtCycle;
      }
    }
  }
  double cycles = static_cast<double>(parts) / std::max(1U, model.getIssueWidth());
  for (size_t kind = 1; kind < busy.size(); ++kind) {
    cycles =
        std::max(cycles, static_cast<double>(busy[kind]) / model.getProcResource(kind)->NumUnits);
  }
  return cycles;
}

}  // namespace

std::optional<Cost> cost_of(const MachineFunction& function) {
  const Timing timing(function.getSubtarget());
  std::vector<Step> steps = steps_of(loop_of(function));
  if (steps.empty()) {
    return std::nullopt;
  }
  find_inputs(steps, function.getRegInfo(), timing);
  Core core(steps, timing);
  if (timing.has_packets()) {
    return Cost{
        core.cycles_per_iteration(&Core::issue_packets),
        static_cast<int>(count_if(steps, [](const Step& step) { return !step.joins_packet; }))};
  }
  if (timing.in_order()) {
    return Cost{core.cycles_per_iteration(&Core::issue_in_order)};
  }
  // Such a core overlaps iterations by itself, so only fewer instructions can help it.
  return Cost{std::max(core.cycles_per_iteration(&Core::issue_when_ready),
                       busiest_resource(steps, timing))};
}

}  // namespace loopfold::plugin
