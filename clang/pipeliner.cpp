#include "pipeliner.hpp"

#include "choice.hpp"
#include "flags.hpp"
#include "remarks.hpp"
#include "rewrite.hpp"
#include "save.hpp"

namespace loopfold::plugin {
namespace {

// In the order in which LLVM's pipeliner takes them.
void collect_innermost(ArrayRef<MachineLoop*> loops, std::vector<MachineLoop*>& found) {
  for (MachineLoop* loop : loops) {
    if (loop->isInnermost()) {
      found.push_back(loop);
    }
    collect_innermost(loop->getSubLoops(), found);
  }
}

class Pipeliner : public SwingHost {
 public:
  explicit Pipeliner(Stock stock) : stock_(stock) {}

  StringRef getPassName() const override { return "loopfold"; }

  void getAnalysisUsage(AnalysisUsage& usage) const override {
    usage.addRequired<PinnedKernels>();
    usage.addRequired<TargetLibraryInfoWrapperPass>();
    if (stock_ == Stock::has_pipeliner) {
      SwingHost::getAnalysisUsage(usage);
      return;
    }
    // Not the live intervals: computing them marks operands as dead, which stock clang would not.
    usage.addRequired<AAResultsWrapperPass>();
    usage.addRequired<MachineLoopInfoWrapperPass>();
    usage.addRequired<MachineOptimizationRemarkEmitterPass>();
    usage.addRequired<TargetPassConfig>();
    MachineFunctionPass::getAnalysisUsage(usage);  // NOLINT(bugprone-parent-virtual-call)
  }

  bool doFinalization(Module& /*module*/) override {
    trials_.reset();
    return false;
  }

  bool runOnMachineFunction(MachineFunction& function) override {
    getAnalysis<PinnedKernels>().blocks.clear();
    if (skipFunction(function.getFunction())) {
      return false;
    }
    std::vector<MachineLoop*> loops;
    collect_innermost(getAnalysis<MachineLoopInfoWrapperPass>().getLI().getTopLevelLoops(), loops);
    if (loops.empty()) {
      return false;
    }
    prepare(function);
    if (const char* why = why_off()) {
      for (const MachineLoop* loop : loops) {
        Remarks(*ORE, *loop).left(why);
      }
      return false;
    }
    Function& source = function.getFunction();
    SourceAnalyses analyses(source, getAnalysis<TargetLibraryInfoWrapperPass>().getTLI(source),
                            getAnalysis<AAResultsWrapperPass>().getAAResults());
    const std::vector<Plan> plans = plan(loops, analyses);
    // LLVM's scheduler needs the live intervals, which our expander does not keep up.
    for (const Plan& one : plans) {
      if (one.is_for_llvm) {
        leave_to_llvm(one);
      }
    }
    for (const Plan& one : plans) {
      if (one.verdict.taken) {
        reschedule(one);
      }
    }
    return any_of(plans, [](const Plan& one) { return one.is_for_llvm || one.verdict.taken; });
  }

 private:
  struct Plan {
    MachineLoop* loop;
    SourceLoop source;
    Remarks remarks;
    Verdict verdict;
    bool is_for_llvm = false;
  };

  const char* why_off() const {
    const TargetSubtargetInfo& target = MF->getSubtarget();
    if (!flags::of_llvm<bool>("enable-pipeliner") ||
        !getAnalysis<TargetPassConfig>().getOptimizeRegAlloc()) {
      return "a flag turns pipelining off";
    }
    if (MF->getFunction().hasOptSize() &&
        flags::of_llvm<bool>("enable-pipeliner-opt-size").getPosition() == 0) {
      return "the function is optimised for size";
    }
    const InstrItineraryData* itineraries = target.getInstrItineraryData();
    // PowerPC's answer also depends on its flag.
    const bool is_supported = target.getTargetTriple().isPPC()
                                  ? target.getSchedModel().hasInstrSchedModel()
                                  : target.enableMachinePipeliner();
    if (!is_supported ||
        (target.useDFAforSMS() && (itineraries == nullptr || itineraries->isEmpty()))) {
      return "LLVM has no pipeliner for the processor that -mcpu selects";
    }
    return nullptr;
  }

  std::vector<Plan> plan(ArrayRef<MachineLoop*> loops, SourceAnalyses& analyses) {
    Function& source = MF->getFunction();
    if (!trials_) {
      trials_.emplace(getAnalysis<TargetPassConfig>().getTM<TargetMachine>(), *source.getParent());
    }
    const bool stock_pipelines =
        stock_ == Stock::has_pipeliner && MF->getSubtarget().enableMachinePipeliner();
    const Machine machine(*MF, RegClassInfo);
    std::vector<Plan> plans;
    for (MachineLoop* loop : loops) {
      Plan& one = plans.emplace_back(Plan{loop, {*loop, analyses}, {*ORE, *loop}});
      const bool offered = stock_pipelines && !one.source.pragma().disabled && is_offered(*loop);
      one.verdict = choose({*loop, one.source, machine, loop_name(source, plans.size()), offered,
                            Remarks::are_wanted(*ORE) || !flags::save.empty()},
                           *trials_);
      const Verdict& verdict = one.verdict;
      one.is_for_llvm = offered && !verdict.taken && !verdict.fault;
      if (verdict.llvm_schedule && verdict.llvm_schedule->fault) {
        one.remarks.refused("LLVM", *verdict.llvm_schedule->fault);
      }
      if (verdict.fault) {
        one.remarks.refused("loopfold", *verdict.fault);
      } else if (!verdict.taken) {
        one.remarks.left(verdict.reason);
        one.remarks.limit(verdict);
      }
    }
    return plans;
  }

  void leave_to_llvm(const Plan& plan) {
    if (const std::optional<StockOutcome>& tried = plan.verdict.stock;
        tried && !(tried->schedule && tried->schedule->used)) {
      // It would only fail again.
      copy_parts_for_phis(*plan.loop->getHeader());
    } else if (const auto found = run_swing(*plan.loop, plan.source, Expansion::checked);
               found && found->fault) {
      plan.remarks.refused("LLVM", *found->fault);
    }
  }

  void reschedule(const Plan& plan) {
    const Kernel& kernel = plan.verdict.taken->kernel;
    if (const Fault fault =
            pipeline(kernel, *kernel.body.block, plan.source, getAnalysis<PinnedKernels>())) {
      plan.remarks.refused("loopfold", *fault);
    } else {
      plan.remarks.rescheduled(plan.verdict);
      plan.remarks.limit(plan.verdict);
    }
  }

  Stock stock_;
  std::optional<Trials> trials_;
};

template <Stock Kind>
AnalysisID registered(StringRef name) {
  static char identity = 0;
  [[maybe_unused]] static const bool once = [&] {
    const PassInfo::NormalCtor_t make = []() -> Pass* { return new Pipeliner(Kind); };
    PassRegistry::getPassRegistry()->registerPass(
        *new PassInfo(name, name, &identity, make, false, false), /*ShouldFree=*/true);
    return true;
  }();
  return &identity;
}

}  // namespace

AnalysisID pipeliner_pass(Stock stock) {
  return stock == Stock::has_pipeliner ? registered<Stock::has_pipeliner>("loopfold")
                                       : registered<Stock::has_no_pipeliner>("loopfold-alone");
}

}  // namespace loopfold::plugin
