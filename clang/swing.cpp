#include "swing.hpp"

#include "body.hpp"
#include "flags.hpp"

namespace loopfold::plugin {
namespace {

// Whether LLVM's expander would crash on the schedule. Where a PHI takes its value from another, it
// looks back in its table of stages for a register to share, by up to twice the stages for which
// that value lives on, and does not stop at the table's beginning.
bool overruns_expander(MachineBasicBlock& loop, const SwingSchedulerDAG& graph,
                       const SMSchedule& schedule, int last_stage) {
  const MachineRegisterInfo& registers = loop.getParent()->getRegInfo();
  const auto stage_of = [&](MachineInstr& instruction) {
    SUnit* unit = graph.getSUnit(&instruction);
    return unit == nullptr ? none : schedule.stageScheduled(unit);
  };
  return any_of(loop.phis(), [&](MachineInstr& phi) {
    const Register carried = phi.getOperand(phi_operand(phi, /*around=*/true)).getReg();
    const MachineInstr* source = registers.getVRegDef(carried);
    return source != nullptr && source->isPHI() && source->getParent() == &loop &&
           any_of(registers.use_nodbg_instructions(carried), [&](MachineInstr& user) {
             return (2 * (stage_of(user) - stage_of(phi))) - 1 > last_stage;
           });
  });
}

// On PowerPC, LLVM's expander changes a constant trip count where it is made, outside the loop.
// That could be neither checked nor undone.
bool changes_constant_count(MachineBasicBlock& loop) {
  const MachineFunction& function = *loop.getParent();
  const MachineInstr* setup =
      function.getTarget().getTargetTriple().isPPC() ? counter_setup(loop) : nullptr;
  return setup != nullptr && setup->getOperand(0).getReg().isVirtual() &&
         function.getRegInfo().getVRegDef(setup->getOperand(0).getReg())->isMoveImmediate();
}

// Passes everything on to the target, and notes the schedule that it accepts. LLVM misses some
// dependences through memory, such as where `restrict` holds for only one iteration, so a schedule
// that breaks one of ours is refused.
class Observer : public TargetInstrInfo::PipelinerLoopInfo {
 public:
  Observer(PipelinerLoopInfo& target, MachineBasicBlock& loop, const SourceLoop& source,
           Expansion expansion)
      : target_(target),
        loop_(loop),
        source_(source),
        expansion_(expansion),
        instructions_(instructions_of(loop)) {}

  bool shouldUseSchedule(SwingSchedulerDAG& graph, SMSchedule& found) override {
    if (!target_.shouldUseSchedule(graph, found)) {
      return false;
    }
    const int ii = found.getInitiationInterval();
    schedule = {ii, static_cast<int>(found.getMaxStageCount()) + 1};
    for (MachineInstr* instruction : instructions_) {
      SUnit* unit = graph.getSUnit(instruction);
      const int stage = unit == nullptr ? none : found.stageScheduled(unit);
      schedule->starts.push_back(stage == none ? 0 : (stage * ii) + found.cycleScheduled(unit));
    }
    const std::vector<int>& starts = schedule->starts;
    schedule->is_safe = all_of(source_.memory_arcs(), [&](const Arc& arc) {
      return starts[arc.from] + (arc.distance == 0 ? 0 : arc.latency) <=
             starts[arc.to] + (arc.distance * ii);
    });
    if (expansion_ == Expansion::checked &&
        (overruns_expander(loop_, graph, found, schedule->stages - 1) ||
         changes_constant_count(loop_))) {
      schedule->is_safe = false;
    }
    if (!schedule->is_safe || expansion_ == Expansion::skipped) {
      return false;
    }
    // This is the last that we hear before the expander runs.
    if (schedule->stages > 1) {
      rewrite.emplace(loop_, source_);
    }
    return true;
  }
  bool shouldIgnoreForPipelining(const MachineInstr* instruction) const override {
    return target_.shouldIgnoreForPipelining(instruction);
  }
  std::optional<bool> createTripCountGreaterCondition(
      int count, MachineBasicBlock& block, SmallVectorImpl<MachineOperand>& condition) override {
    return target_.createTripCountGreaterCondition(count, block, condition);
  }
  void adjustTripCount(int change) override { target_.adjustTripCount(change); }
  void setPreheader(MachineBasicBlock* block) override { target_.setPreheader(block); }

  std::optional<SwingSchedule> schedule;
  std::optional<Rewrite> rewrite;

 private:
  PipelinerLoopInfo& target_;
  MachineBasicBlock& loop_;
  const SourceLoop& source_;
  Expansion expansion_;
  std::vector<MachineInstr*> instructions_;
};

// Whether some PHIs only pass values among themselves, which LLVM's scheduler cannot take.
bool has_phi_circuit(const MachineBasicBlock& block) {
  const MachineRegisterInfo& registers = block.getParent()->getRegInfo();
  const auto count = range_size(block.phis());
  return any_of(block.phis(), [&](const MachineInstr& start) {
    const MachineInstr* at = &start;
    for (size_t steps = 0; steps < count; ++steps) {
      at = registers.getVRegDef(at->getOperand(phi_operand(*at, /*around=*/true)).getReg());
      if (at == nullptr || !at->isPHI() || at->getParent() != &block) {
        return false;
      }
    }
    return true;
  });
}

// Whether a PHI takes a value from another register file, as GlobalISel allows. LLVM's expander
// then puts a copy among the PHIs, which is invalid.
bool has_phi_across_files(const MachineBasicBlock& block) {
  const MachineRegisterInfo& registers = block.getParent()->getRegInfo();
  return any_of(block.phis(), [&](const MachineInstr& phi) {
    return any_of(phi.all_uses(), [&](const MachineOperand& input) {
      return input.getSubReg() == 0 && registers.getTargetRegisterInfo()->getCommonSubClass(
                                           registers.getRegClass(phi.getOperand(0).getReg()),
                                           registers.getRegClass(input.getReg())) == nullptr;
    });
  });
}

}  // namespace

bool SwingHost::is_offered(MachineLoop& loop) {
  MachineBasicBlock& block = *loop.getHeader();
  const TargetInstrInfo& target = *block.getParent()->getSubtarget().getInstrInfo();
  MachineBasicBlock* taken = nullptr;
  MachineBasicBlock* otherwise = nullptr;
  SmallVector<MachineOperand, 4> condition;
  // The experimental expander also changes code before the loop, which could not be put back.
  return !flags::of_llvm<bool>("pipeliner-experimental-cg") && loop.getNumBlocks() == 1 &&
         loop.getLoopPreheader() != nullptr && !has_phi_circuit(block) &&
         !has_phi_across_files(block) &&
         !target.analyzeBranch(block, taken, otherwise, condition) &&
         target.analyzeLoopForPipelining(&block) != nullptr &&
         count_if(block, [](const MachineInstr& one) { return one.mayStore(); }) <=
             flags::of_llvm<unsigned>("pipeliner-max-num-stores");
}

void SwingHost::prepare(MachineFunction& function) {
  MF = &function;
  ORE = &getAnalysis<MachineOptimizationRemarkEmitterPass>().getORE();
  MLI = &getAnalysis<MachineLoopInfoWrapperPass>().getLI();
  TII = function.getSubtarget().getInstrInfo();
  RegClassInfo.runOnMachineFunction(function);
}

// LLVM's scheduler needs PHIs that read whole registers.
void SwingHost::copy_parts_for_phis(MachineBasicBlock& block) {
  SlotIndexes& indexes = *getAnalysis<LiveIntervalsWrapperPass>().getLIS().getSlotIndexes();
  MachineRegisterInfo& registers = block.getParent()->getRegInfo();
  const TargetInstrInfo& target = *block.getParent()->getSubtarget().getInstrInfo();
  for (MachineInstr& phi : block.phis()) {
    for (MachineOperand& input : phi.all_uses()) {
      if (input.getSubReg() != 0) {
        MachineBasicBlock& from = *phi.getOperand(input.getOperandNo() + 1).getMBB();
        const Register whole = registers.cloneVirtualRegister(phi.getOperand(0).getReg());
        indexes.insertMachineInstrInMaps(*BuildMI(from, from.getFirstTerminator(),
                                                  from.findDebugLoc(from.getFirstTerminator()),
                                                  target.get(TargetOpcode::COPY), whole)
                                              .add(input));
        input.setReg(whole);
        input.setSubReg(0);
      }
    }
  }
}

std::optional<SwingSchedule> SwingHost::run_swing(MachineLoop& loop, const SourceLoop& source,
                                                  Expansion expansion) {
  MDT = &getAnalysis<MachineDominatorTreeWrapperPass>().getDomTree();
  MachineBasicBlock& block = *loop.getHeader();
  LiveIntervals& intervals = getAnalysis<LiveIntervalsWrapperPass>().getLIS();
  AAResults& aliases = getAnalysis<AAResultsWrapperPass>().getAAResults();
  const auto control = TII->analyzeLoopForPipelining(&block);
  if (!control) {
    return std::nullopt;
  }
  Observer observer(*control, block, source, expansion);
  copy_parts_for_phis(block);

  SwingSchedulerDAG scheduler(*this, loop, intervals, RegClassInfo, source.pragma().ii, &observer,
                              &aliases);
  const unsigned blocks_before = MF->getNumBlockIDs();
  scheduler.startBlock(&block);
  scheduler.enterRegion(&block, block.begin(), block.getFirstTerminator(),
                        std::distance(block.begin(), block.getFirstTerminator()));
  scheduler.schedule();
  scheduler.exitRegion();
  scheduler.finishBlock();
  const bool is_expanded = MF->getNumBlockIDs() != blocks_before;
  LOOPFOLD_ASSERT(observer.rewrite || !is_expanded);
  if (observer.rewrite) {
    observer.schedule->fault = observer.rewrite->settle();
    observer.schedule->used = is_expanded && !observer.schedule->fault;
    if (observer.schedule->fault) {
      recompute_intervals();
    } else if (is_expanded) {
      observer.rewrite->correct_descriptions(observer.schedule->stages, aliases);
    }
  }
  return observer.schedule;
}

// For the loops that are still to come, once one has been put back.
void SwingHost::recompute_intervals() {
  getAnalysis<MachineDominatorTreeWrapperPass>().getDomTree().recalculate(*MF);
  LiveIntervals& intervals = getAnalysis<LiveIntervalsWrapperPass>().getLIS();
  intervals.getSlotIndexes()->reanalyze(*MF);
  intervals.reanalyze(*MF);
}

}  // namespace loopfold::plugin
