#include "trial.hpp"

#include "flags.hpp"
#include "isolate.hpp"
#include "placement.hpp"

namespace loopfold::plugin {
namespace {

// Hides what a trial has to say from the user and from the optimisation record.
class Silence {
 public:
  explicit Silence(LLVMContext& context)
      : context_(context),
        handler_(context.getDiagnosticHandler()),
        was_recording_(context.getLLVMRemarkStreamer() != nullptr) {
    context.setDiagnosticHandler(std::make_unique<Deaf>());
    context.setLLVMRemarkStreamer(nullptr);
  }
  ~Silence() {
    context_.setDiagnosticHandler(std::move(handler_));
    if (was_recording_) {
      context_.setLLVMRemarkStreamer(
          std::make_unique<LLVMRemarkStreamer>(*context_.getMainRemarkStreamer()));
    }
  }

 private:
  struct Deaf : DiagnosticHandler {
    bool handleDiagnostics(const DiagnosticInfo& /*unused*/) override { return true; }
    bool isAnalysisRemarkEnabled(StringRef /*pass*/) const override { return false; }
    bool isMissedOptRemarkEnabled(StringRef /*pass*/) const override { return false; }
    bool isPassedOptRemarkEnabled(StringRef /*pass*/) const override { return false; }
    bool isAnyRemarkEnabled() const override { return false; }
  };

  LLVMContext& context_;
  std::unique_ptr<DiagnosticHandler> handler_;
  bool was_recording_;
};

// Takes the target's passes from the pipeliner up to where loops no longer change.
class Sieve : public legacy::PassManagerBase {
 public:
  explicit Sieve(legacy::PassManagerBase& into) : into_(into) {}

  void add(Pass* pass) override {
    open_ &= pass->getPassID() != &FuncletLayoutID;
    const bool is_pipeliner = pass->getPassID() == &MachinePipelinerID;
    if (open_ && pass->getPassKind() == PT_Function) {
      into_.add(pass);
    } else {
      delete pass;
    }
    open_ |= is_pipeliner;
  }

 private:
  legacy::PassManagerBase& into_;
  bool open_ = false;
};

// A flag that starts or stops the compiler at some pass does not apply to a trial.
TargetPassConfig* whole_pipeline(TargetMachine& target, legacy::PassManagerBase& passes) {
  std::map<StringRef, std::string> limits;
  for (const StringRef name : {"start-before", "start-after", "stop-before", "stop-after"}) {
    if (std::string& pass = flags::of_llvm<std::string>(name).getValue(); !pass.empty()) {
      limits[name] = std::exchange(pass, "");
    }
  }
  TargetPassConfig* config = target.createPassConfig(passes);
  for (const auto& [name, pass] : limits) {
    flags::of_llvm<std::string>(name).getValue() = pass;
  }
  return config;
}

}  // namespace

// Runs LLVM's pipeliner, if it is given a source.
struct Trials::SwingPass : SwingHost {
  bool runOnMachineFunction(MachineFunction& function) override {
    if (source != nullptr) {
      prepare(function);
      found = run_swing(**MLI->begin(), *source, expansion);
    }
    return source != nullptr;
  }

  const SourceLoop* source = nullptr;
  Expansion expansion = Expansion::skipped;
  std::optional<SwingSchedule> found;
};

Trials::Trials(TargetMachine& target, Module& module)
    : passes_(&module),
      functions_(new MachineModuleInfoWrapperPass(&target)),
      pinned_(new PinnedKernels),
      swing_(new SwingPass) {
  Sieve sieve(passes_);
  TargetPassConfig* config = whole_pipeline(target, sieve);
  config->setDisableVerify(true);
  for (Pass* pass : std::initializer_list<Pass*>{
           config, functions_, pinned_, new TargetLibraryInfoWrapperPass(target.getTargetTriple()),
           createTypeBasedAAWrapperPass(), createScopedNoAliasAAWrapperPass(), swing_}) {
    passes_.add(pass);
  }
  add_passes(target, *config);
  config->addMachinePasses();
  config->setInitialized();
  passes_.doInitialization();
}

Trials::~Trials() { passes_.doFinalization(); }

std::optional<Cost> Trials::run(MachineBasicBlock& loop,
                                function_ref<void(MachineBasicBlock&)> change) {
  // The copy belongs to the same function of the source, whose values its accesses name.
  Function& source = loop.getParent()->getFunction();
  MachineFunction& copy = functions_->getMMI().getOrCreateMachineFunction(source);
  change(isolate(loop, copy));
  const Silence silence(source.getContext());
  passes_.run(source);
  const std::optional<Cost> cost = cost_of(copy);
  functions_->getMMI().deleteMachineFunctionFor(source);
  pinned_->blocks.clear();
  swing_->source = nullptr;
  return cost;
}

StockOutcome Trials::stock(MachineBasicBlock& loop, const SourceLoop& source, bool offered) {
  const std::optional<Cost> cost = run(loop, [&](MachineBasicBlock& /*copy*/) {
    swing_->source = offered ? &source : nullptr;
    swing_->expansion = Expansion::checked;
  });
  return {std::exchange(swing_->found, std::nullopt), cost};
}

std::optional<SwingSchedule> Trials::llvm_schedule(MachineBasicBlock& loop,
                                                   const SourceLoop& source) {
  run(loop, [&](MachineBasicBlock& /*copy*/) {
    swing_->source = &source;
    swing_->expansion = Expansion::skipped;
  });
  return std::exchange(swing_->found, std::nullopt);
}

OurOutcome Trials::ours(const Kernel& kernel, const SourceLoop& source) {
  OurOutcome outcome;
  outcome.cost = run(*kernel.body.block, [&](MachineBasicBlock& copy) {
    outcome.fault = pipeline(kernel, copy, source, *pinned_);
  });
  return outcome;
}

}  // namespace loopfold::plugin
