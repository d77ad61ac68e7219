// With S stages, prologue k starts iteration k and runs one more stage of each earlier one. The
// kernel does the same for all S. Epilogue a then finishes the iteration of age a, where the latest
// to start has age 0, from the oldest down. A loop that ends in prologue k goes to epilogue k, so
// nothing runs that the loop would not have run, and any trip count works.
#include "expander.hpp"

#include "obstacles.hpp"
#include "pinning.hpp"

namespace loopfold::plugin {
namespace {

class Expander {
 public:
  Expander(const Kernel& kernel, MachineBasicBlock& loop)
      : kernel_(kernel),
        body_(kernel.body),
        loop_(loop),
        function_(*loop.getParent()),
        registers_(function_.getRegInfo()),
        target_(*function_.getSubtarget().getInstrInfo()),
        originals_(instructions_of(loop)),
        last_(kernel.stages - 1) {}

  void run() {
    MachineBasicBlock& exit = *block_after(loop_);
    if (is_hardware_loop(loop_)) {
      counter_ = target_.analyzeLoopForPipelining(&loop_);
    }
    add_blocks(exit);
    write_prologues();
    write_kernel();
    write_epilogues();
    hand_over_results();
    target_.insertUnconditionalBranch(*tail_, &exit, DebugLoc());
  }

 private:
  using Instance = std::pair<int, int>;  // A value, with its iteration or its age.
  using Names = std::map<Instance, Register>;
  using Lookup = function_ref<Register(int value)>;
  // Gives a loose base its pointer, and says how many iterations the access is ahead of that.
  using Rebase = function_ref<std::pair<Register, int>(const LooseBase&)>;

  const MachineOperand& original(Place place) const {
    return originals_[place.instruction]->getOperand(place.operand);
  }
  Register fresh(int value) {
    return registers_.createVirtualRegister(body_.values[value].registers);
  }
  int stage_of(int value) const { return kernel_.stage[body_.values[value].producer]; }

  MachineBasicBlock* new_block(MachineFunction::iterator before) {
    MachineBasicBlock* block = function_.CreateMachineBasicBlock(loop_.getBasicBlock());
    function_.insert(before, block);
    return block;
  }

  void add_blocks(MachineBasicBlock& exit) {
    MachineBasicBlock& before = *block_before(loop_);
    // A single stage still needs a place for the initial values, and one for the results.
    for (int k = 0; k < std::max(last_, 1); ++k) {
      prologues_.push_back(new_block(loop_.getIterator()));
      epilogues_.push_back(new_block(std::next(loop_.getIterator())));
    }
    tail_ = epilogues_.front();
    before.ReplaceUsesOfBlockWith(&loop_, prologues_.front());
    loop_.ReplaceUsesOfBlockWith(&exit, epilogues_.back());
    exit.replacePhiUsesWith(&loop_, tail_);
    for (size_t k = 0; k < epilogues_.size(); ++k) {
      epilogues_[k]->addSuccessor(k == 0 ? &exit : epilogues_[k - 1], BranchProbability::getOne());
    }
    in_epilogue_.resize(last_);
  }

  // Appends an instance of the operation, whose operands the lookups name.
  void emit(int index, MachineBasicBlock& block, Lookup read, Lookup written, Rebase rebase) {
    const Operation& operation = body_.operations[index];
    MachineInstr* made = nullptr;
    if (operation.role == Role::move) {
      made = BuildMI(function_, DebugLoc(), target_.get(TargetOpcode::COPY), Register())
                 .addReg(Register());
      if (operation.source.instruction != none) {
        made->getOperand(1).setReg(original(operation.source).getReg());
        made->getOperand(1).setSubReg(original(operation.source).getSubReg());
      }
    } else {
      made = function_.CloneMachineInstr(originals_[operation.instruction]);
      SmallVector<MachineMemOperand*, 2> accesses(made->memoperands());
      for (MachineMemOperand*& access : accesses) {
        access = kernel_.accesses.at(access);
      }
      made->setMemRefs(function_, accesses);
      made->clearKillInfo();
    }
    for (const Access& access : operation.reads) {
      made->getOperand(access.operand).setReg(read(access.value));
    }
    for (const Access& access : operation.writes) {
      made->getOperand(access.operand).setReg(written(access.value));
    }
    if (const std::optional<LooseBase>& base = operation.base) {
      const auto [pointer, steps] = rebase(*base);
      made->getOperand(base->base_operand).setReg(pointer);
      made->getOperand(base->offset_operand).setImm(base->offset + (steps * base->step));
    }
    block.insert(block.getFirstTerminator(), made);
    if (operation.role == Role::move && &block == &loop_) {
      pin_copy(*made);
    }
  }

  Register add_phi(MachineBasicBlock& block, Register result,
                   ArrayRef<std::pair<Register, MachineBasicBlock*>> inputs) {
    const MachineInstrBuilder phi =
        BuildMI(block, block.begin(), DebugLoc(), target_.get(TargetOpcode::PHI), result);
    for (const auto& [reg, from] : inputs) {
      phi.addReg(reg).addMBB(from);
    }
    return result;
  }

  Register in_prologue(int value, int iteration) {
    const int carried = body_.values[value].carries;
    return carried != none && iteration > 0 ? in_prologue(carried, iteration - 1)
                                            : in_prologue_.at({value, iteration});
  }

  // The value as a pass through the kernel sees it.
  Register in_kernel(int value, int age) {
    const int carried = body_.values[value].carries;
    if (carried != none && age < last_) {
      return in_kernel(carried, age + 1);
    }
    const auto [found, is_new] = in_kernel_.try_emplace({value, age});
    if (is_new) {
      found->second = fresh(value);
      if (carried != none || age != stage_of(value)) {
        add_phi(loop_, found->second,
                {{in_prologue(value, last_ - age), prologues_.back()},
                 {in_kernel(value, age - 1), &loop_}});
      }
    }
    return found->second;
  }

  // The value as epilogue `at` sees it. Past the first epilogue is the kernel.
  Register in_epilogue(int at, int value, int age) {
    if (at == last_) {
      return in_kernel(value, age);
    }
    const int carried = body_.values[value].carries;
    if (carried != none && age < at) {
      return in_epilogue(at, carried, age + 1);
    }
    const auto [found, is_new] = in_epilogue_[at].try_emplace({value, age});
    if (!is_new) {
      return found->second;
    }
    if (carried == none && age == at && stage_of(value) > at) {
      return found->second = fresh(value);
    }
    found->second = in_epilogue(at + 1, value, age);
    if (prologues_[at]->isSuccessor(epilogues_[at])) {
      found->second = add_phi(*epilogues_[at], fresh(value),
                              {{found->second, at + 1 == last_ ? &loop_ : epilogues_[at + 1]},
                               {in_prologue(value, at - age), prologues_[at]}});
    }
    return found->second;
  }

  void write_prologues() {
    for (const auto& [index, value] : enumerate(body_.values)) {
      if (value.carries != none) {
        const MachineInstr& phi = *originals_[value.definition.instruction];
        const MachineOperand& initial = phi.getOperand(phi_operand(phi, /*around=*/false));
        BuildMI(prologues_[0], DebugLoc(), target_.get(TargetOpcode::COPY),
                in_prologue_[{index, 0}] = fresh(index))
            .addReg(initial.getReg(), getUndefRegState(initial.isUndef()), initial.getSubReg());
        registers_.clearKillFlags(initial.getReg());
      }
    }
    for (int k = 0; k < last_; ++k) {
      for (const int index : kernel_.order) {
        if (const int iteration = k - kernel_.stage[index]; iteration >= 0) {
          emit(
              index, *prologues_[k], [&](int value) { return in_prologue(value, iteration); },
              [&](int value) { return in_prologue_[{value, iteration}] = fresh(value); },
              [&](const LooseBase& base) {
                const int latest = std::max(k - kernel_.pointer_stage(index), 0);
                return std::pair(in_prologue(base.pointer, latest), iteration - latest);
              });
        }
      }
      leave_prologue(k);
    }
    if (last_ == 0) {
      prologues_[0]->addSuccessor(&loop_, BranchProbability::getOne());
    } else if (counter_) {
      registers_.clearKillFlags(counter_setup(loop_)->getOperand(1).isReg()
                                    ? counter_setup(loop_)->getOperand(1).getReg()
                                    : Register());
      counter_->setPreheader(prologues_.back());
      counter_->adjustTripCount(-last_);
    }
  }

  // Goes on if there is an iteration after iteration k, and to the epilogue if not.
  void leave_prologue(int k) {
    MachineBasicBlock& block = *prologues_[k];
    MachineBasicBlock* onward = k + 1 == last_ ? &loop_ : prologues_[k + 1];
    MachineBasicBlock* taken = epilogues_[k];
    MachineBasicBlock* otherwise = onward;
    SmallVector<MachineOperand, 4> condition;
    if (!counter_) {
      target_.analyzeBranch(loop_, taken, otherwise, condition);
      std::tie(taken, otherwise) =
          taken == &loop_ ? std::pair(onward, epilogues_[k]) : std::pair(epilogues_[k], onward);
      for (MachineOperand& operand : condition) {
        operand = renamed(operand, k);
      }
    } else if (const std::optional<bool> known =
                   counter_->createTripCountGreaterCondition(k + 1, block, condition)) {
      if (!*known) {
        reportFatalInternalError("loopfold: a schedule has more stages than its loop iterations");
      }
      block.addSuccessor(onward, BranchProbability::getOne());
      return;
    }
    const BranchProbability stays = loop_.getSuccProbability(find(loop_.successors(), &loop_));
    block.addSuccessor(onward, stays);
    block.addSuccessor(epilogues_[k], stays.getCompl());
    target_.insertBranch(block, taken, otherwise, condition, loop_.findBranchDebugLoc());
  }

  // An operand of the exit test, for one of the prologue's iterations.
  MachineOperand renamed(const MachineOperand& operand, int iteration) {
    if (!operand.isReg()) {
      return operand;
    }
    const Operation& branch = body_.operations[body_.branch];
    Register reg = operand.getReg();
    for (const Access& read : branch.reads) {
      if (original({branch.instruction, read.operand}).getReg() == operand.getReg()) {
        reg = in_prologue(read.value, iteration);
      }
    }
    MachineOperand copy = MachineOperand::CreateReg(reg, operand.isDef());
    copy.setSubReg(operand.getSubReg());
    return copy;
  }

  void write_kernel() {
    for (const int index : kernel_.order) {
      const auto name = [&](int value) { return in_kernel(value, kernel_.stage[index]); };
      emit(index, loop_, name, name, [&](const LooseBase& base) {
        const int age = kernel_.pointer_stage(index);
        return std::pair(in_kernel(base.pointer, age), age - kernel_.stage[index]);
      });
      const auto [begin, end] = kernel_.held_after.equal_range(index);
      for (const int value : make_second_range(make_range(begin, end))) {
        hold_register(loop_, in_kernel(value, stage_of(value)));
      }
    }
    if (body_.branch != none) {
      const Operation& branch = body_.operations[body_.branch];
      for (const Access& read : branch.reads) {
        originals_[branch.instruction]->getOperand(read.operand).setReg(in_kernel(read.value, 0));
      }
      originals_[branch.instruction]->clearKillInfo();
    }
  }

  void write_epilogues() {
    for (int age = last_ - 1; age >= 0; --age) {
      const auto name = [&](int value) { return in_epilogue(age, value, age); };
      const auto rebase = [&](const LooseBase& base) {
        const int latest = std::min(age, kernel_.stage[body_.increment_of(base)] - 1);
        return std::pair(in_epilogue(age, base.pointer, latest), latest - age);
      };
      for (int stage = age + 1; stage <= last_; ++stage) {
        for (const int index : kernel_.order) {
          if (kernel_.stage[index] == stage) {
            emit(index, *epilogues_[age], name, name, rebase);
          }
        }
      }
    }
  }

  // Removes the old instructions. Code after the loop finds their results in the same registers.
  void hand_over_results() {
    SmallVector<std::pair<Register, int>> results;
    for (const auto& [index, value] : enumerate(body_.values)) {
      if (value.definition.instruction != none) {
        results.emplace_back(original(value.definition).getReg(), index);
      }
    }
    for (MachineInstr* old : originals_) {
      if (!old->isTerminator()) {
        old->eraseFromParent();
      }
    }
    // No one place in the kernel shows the variables of one iteration.
    for (MachineInstr& note : make_early_inc_range(loop_)) {
      if (note.isDebugValue()) {
        note.setDebugValueUndef();
        prologues_[0]->splice(prologues_[0]->begin(), &loop_, note);
      } else if (note.isDebugInstr()) {
        note.eraseFromParent();
      }
    }
    for (const auto& [reg, value] : results) {
      if (registers_.use_nodbg_empty(reg)) {
        registers_.markUsesInDebugValueAsUndef(reg);
      } else {
        const Register last = in_epilogue(0, value, 0);
        BuildMI(tail_, DebugLoc(), target_.get(TargetOpcode::COPY), reg).addReg(last);
      }
    }
  }

  const Kernel& kernel_;
  const Body& body_;
  MachineBasicBlock& loop_;
  MachineFunction& function_;
  MachineRegisterInfo& registers_;
  const TargetInstrInfo& target_;
  std::vector<MachineInstr*> originals_;
  int last_;                                                     // The last stage.
  std::unique_ptr<TargetInstrInfo::PipelinerLoopInfo> counter_;  // Of a hardware loop.
  std::vector<MachineBasicBlock*> prologues_;
  std::vector<MachineBasicBlock*> epilogues_;
  MachineBasicBlock* tail_ = nullptr;
  Names in_prologue_;
  Names in_kernel_;
  std::vector<Names> in_epilogue_;
};

}  // namespace

void expand(const Kernel& kernel, MachineBasicBlock& loop) { Expander(kernel, loop).run(); }

}  // namespace loopfold::plugin
