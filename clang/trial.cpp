#include "trial.hpp"

#include "expander.hpp"
#include "isolate.hpp"
#include "pinning.hpp"
#include "pipeliner.hpp"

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
    const bool is_pipeliner = pass->getPassID() == pipeliner_id();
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

MachineBasicBlock* only_loop(MachineFunction& function) {
  const auto is_loop = [](const MachineBasicBlock& block) { return block.isSuccessor(&block); };
  return count_if(function, is_loop) == 1 ? &*find_if(function, is_loop) : nullptr;
}

}  // namespace

struct Trials::SwingPass : SwingHost {
  bool runOnMachineFunction(MachineFunction& function) override {
    prepare(function);
    found = run_swing(**MLI->begin(), *source);
    return true;
  }

  const SourceLoop* source = nullptr;
  std::optional<SwingSchedule> found;
};

// Some passes, and a function of their own to run on.
class Trials::Stage {
 public:
  Stage(TargetMachine& target, Module& module, Pass* only_pass) : passes_(&module) {
    Sieve sieve(passes_);
    TargetPassConfig* config = target.createPassConfig(sieve);
    config->setDisableVerify(true);
    auto* functions = new MachineModuleInfoWrapperPass(&target);
    functions_ = &functions->getMMI();
    pinned_ = new PinnedKernels;
    for (Pass* pass : std::initializer_list<Pass*>{
             config, functions, pinned_, new TargetLibraryInfoWrapperPass(target.getTargetTriple()),
             createTypeBasedAAWrapperPass(), createScopedNoAliasAAWrapperPass()}) {
      passes_.add(pass);
    }
    if (only_pass != nullptr) {
      passes_.add(only_pass);
    } else {
      replace_pipeliner(target, *config);
      config->addMachinePasses();
    }
    config->setInitialized();
    passes_.doInitialization();
  }
  ~Stage() { passes_.doFinalization(); }

  // Replaces the function by a copy of the loop.
  MachineBasicBlock& load(MachineBasicBlock& loop) {
    Function& source = loop.getParent()->getFunction();
    unload();
    function_ = &functions_->getOrCreateMachineFunction(source);
    return isolate(loop, *function_);
  }

  void unload() {
    if (function_ != nullptr) {
      functions_->deleteMachineFunctionFor(std::exchange(function_, nullptr)->getFunction());
    }
    pinned_->blocks.clear();
  }

  void pin(const MachineBasicBlock& kernel) { pinned_->blocks.insert(&kernel); }

  MachineBasicBlock* run() {
    const Silence silence(function_->getFunction().getContext());
    passes_.run(function_->getFunction());
    return only_loop(*function_);
  }

 private:
  legacy::FunctionPassManager passes_;
  MachineModuleInfo* functions_;
  PinnedKernels* pinned_;
  MachineFunction* function_ = nullptr;
};

Trials::Trials(TargetMachine& target, Module& module)
    : swing_pass_(new SwingPass),
      swing_(std::make_unique<Stage>(target, module, swing_pass_)),
      back_end_(std::make_unique<Stage>(target, module, nullptr)) {}

Trials::~Trials() = default;

StockOutcome Trials::stock(MachineBasicBlock& loop, const SourceLoop& source, bool offered) {
  StockOutcome outcome;
  MachineBasicBlock* kernel = &loop;
  if (offered) {
    swing_pass_->source = &source;
    swing_->load(loop);
    kernel = swing_->run();
    outcome.schedule = std::move(swing_pass_->found);
  }
  if (kernel != nullptr) {
    back_end_->load(*kernel);
    if (const MachineBasicBlock* finished = back_end_->run()) {
      outcome.cost = cost_of(*finished);
    }
  }
  back_end_->unload();
  swing_->unload();
  return outcome;
}

std::optional<Cost> Trials::ours(const Kernel& kernel) {
  MachineBasicBlock& copy = back_end_->load(*kernel.body.block);
  expand(kernel, copy);
  back_end_->pin(copy);
  const MachineBasicBlock* finished = back_end_->run();
  const std::optional<Cost> cost =
      finished == nullptr ? std::nullopt : std::optional(cost_of(*finished));
  back_end_->unload();
  return cost;
}

}  // namespace loopfold::plugin
