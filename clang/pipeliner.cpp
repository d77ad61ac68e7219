#include "pipeliner.hpp"

#include "choice.hpp"
#include "expander.hpp"
#include "flags.hpp"
#include "pinning.hpp"
#include "save.hpp"

namespace loopfold::plugin {
namespace {

constexpr const char* remark_pass = "loopfold";

// The Arm back end has a pipeliner only at -O3.
bool lacks_pipeliner(const TargetMachine& target) {
  return target.getTargetTriple().isThumb() && target.getOptLevel() == CodeGenOptLevel::Default;
}

std::string llvm_ii(const StockOutcome& stock) {
  if (!stock.schedule) {
    return "LLVM found none";
  }
  return formatv("LLVM's II {0}{1}", stock.schedule->ii,
                 stock.schedule->is_safe ? "" : " is unsafe, and is refused");
}

void remark(MachineOptimizationRemarkEmitter& emitter, const MachineLoop& loop,
            const Verdict& verdict) {
  const DebugLoc where = loop.getStartLoc();
  if (const std::optional<Candidate>& ours = verdict.taken) {
    emitter.emit([&] {
      return MachineOptimizationRemark(remark_pass, "Rescheduled", where, loop.getHeader())
             << "loop rescheduled at II "
             << DiagnosticInfoOptimizationBase::Argument("II", ours->ii)
             << formatv(" ({0}; {1}) in {2} stage{3}: an iteration takes {4}, against {5}",
                        ours->ii_lower_bound >= ours->ii
                            ? "proven least"
                            : "not proven, at least " + std::to_string(ours->ii_lower_bound),
                        llvm_ii(*verdict.stock), ours->kernel.stages,
                        ours->kernel.stages == 1 ? "" : "s", to_text(ours->cost),
                        to_text(*verdict.stock->cost))
                    .str();
    });
  } else {
    emitter.emit([&] {
      return MachineOptimizationRemarkMissed(remark_pass, "Left", where, loop.getHeader())
             << "loop left to LLVM: " << verdict.reason;
    });
  }
  if (!verdict.limit.empty()) {
    emitter.emit([&] {
      return MachineOptimizationRemarkAnalysis(remark_pass, "Limit", where, loop.getHeader())
             << verdict.limit << "; " << llvm_ii(*verdict.stock);
    });
  }
}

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
  static inline char identity = 0;

  StringRef getPassName() const override { return "loopfold"; }

  void getAnalysisUsage(AnalysisUsage& usage) const override {
    usage.addRequired<PinnedKernels>();
    usage.addRequired<TargetLibraryInfoWrapperPass>();
    SwingHost::getAnalysisUsage(usage);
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
    prepare(function);
    std::vector<MachineLoop*> loops;
    collect_innermost(MLI->getTopLevelLoops(), loops);
    if (const char* why = why_off(function)) {
      for (const MachineLoop* loop : loops) {
        remark(*ORE, *loop, {.reason = why});
      }
      return false;
    }
    if (loops.empty()) {
      return false;
    }
    Function& source = function.getFunction();
    SourceAnalyses analyses(source, getAnalysis<TargetLibraryInfoWrapperPass>().getTLI(source),
                            getAnalysis<AAResultsWrapperPass>().getAAResults());
    const std::vector<Plan> plans = plan(loops, analyses);
    // LLVM's scheduler needs the live intervals, which our expander does not keep up.
    for (const Plan& one : plans) {
      if (one.for_swing && one.swing_fails) {
        copy_parts_for_phis(*one.loop->getHeader());
      } else if (one.for_swing) {
        run_swing(*one.loop, one.source);
      }
    }
    for (const Plan& one : plans) {
      if (one.kernel) {
        expand(*one.kernel, *one.kernel->body.block);
        getAnalysis<PinnedKernels>().blocks.insert(one.kernel->body.block);
      }
    }
    return true;
  }

 private:
  struct Plan {
    MachineLoop* loop;
    SourceLoop source;
    bool for_swing;
    bool swing_fails;  // It did on the copy, so it would only fail again.
    std::optional<Kernel> kernel;
  };

  const char* why_off(const MachineFunction& function) const {
    const TargetSubtargetInfo& target = function.getSubtarget();
    if (!flags::of_llvm<bool>("enable-pipeliner") ||
        !getAnalysis<TargetPassConfig>().getOptimizeRegAlloc()) {
      return "a flag turns pipelining off";
    }
    if (function.getFunction().hasOptSize() &&
        flags::of_llvm<bool>("enable-pipeliner-opt-size").getPosition() == 0) {
      return "the function is optimised for size";
    }
    const InstrItineraryData* itineraries = target.getInstrItineraryData();
    if (!target.enableMachinePipeliner() ||
        (target.useDFAforSMS() && (itineraries == nullptr || itineraries->isEmpty()))) {
      return "LLVM has no pipeliner for the processor that -mcpu selects";
    }
    return nullptr;
  }

  std::vector<Plan> plan(ArrayRef<MachineLoop*> loops, SourceAnalyses& analyses) {
    Function& source = MF->getFunction();
    auto& target = getAnalysis<TargetPassConfig>().getTM<TargetMachine>();
    if (!trials_) {
      trials_.emplace(target, *source.getParent());
    }
    const Machine machine(*MF, RegClassInfo);
    std::vector<Plan> plans;
    for (MachineLoop* loop : loops) {
      const SourceLoop source_loop(*loop, analyses);
      const Pragma pragma = source_loop.pragma();
      const bool offered = !pragma.disabled && !lacks_pipeliner(target) && is_offered(*loop);
      Verdict verdict = choose(
          {*loop, source_loop, machine, loop_name(source, plans.size() + 1), offered}, *trials_);
      remark(*ORE, *loop, verdict);
      const bool hopeless =
          verdict.stock && !(verdict.stock->schedule && verdict.stock->schedule->used);
      plans.push_back({loop, source_loop, offered && !verdict.taken, hopeless});
      if (verdict.taken) {
        plans.back().kernel = std::move(verdict.taken->kernel);
      }
    }
    return plans;
  }

  std::optional<Trials> trials_;
};

}  // namespace

AnalysisID pipeliner_id() { return &MachinePipeliner::ID; }

void replace_pipeliner(const TargetMachine& target, TargetPassConfig& config) {
  static const PassInfo* const info = [] {
    auto* made = new PassInfo("loopfold", "loopfold", &Pipeliner::identity,
                              callDefaultCtor<Pipeliner>, false, false);
    PassRegistry::getPassRegistry()->registerPass(*made, /*ShouldFree=*/true);
    return made;
  }();
  if (lacks_pipeliner(target)) {
    config.insertPass(Pass::lookupPassInfo(StringRef("arm-mve-vpt-opts"))->getTypeInfo(),
                      info->getTypeInfo());
  } else {
    config.substitutePass(&MachinePipelinerID, info->getTypeInfo());
  }
  add_pinning_passes(config);
}

}  // namespace loopfold::plugin
