// With S stages, prologue k starts iteration k and runs one more stage of each earlier one. The
// kernel does the same for all S. Epilogue a then finishes the iteration of age a, where the latest
// to start has age 0, from the oldest down. A loop that ends in prologue k goes to epilogue k, so
// nothing runs that the loop would not have run, and any trip count works.
#include "expand/expander.hpp"

#include "expand/instances.hpp"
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

  std::vector<MachineInstr*> run() {
    LOOPFOLD_ASSERT(originals_.size() == body_.instructions.size());
    MachineBasicBlock& exit = *block_after(loop_);
    if (is_hardware_loop(loop_)) {
      counter_ = target_.analyzeLoopForPipelining(&loop_);
      LOOPFOLD_ASSERT(counter_ != nullptr);
    }
    add_blocks(exit);
    write_prologues();
    write_kernel();
    write_epilogues();
    hand_over_results();
    target_.insertUnconditionalBranch(*blocks_.epilogues[0], &exit, DebugLoc());
    return std::move(moves_);
  }

 private:
  using Lookup = function_ref<Register(int value)>;
  // Gives a loose base its pointer, and says how many iterations the access is ahead of that.
  using Rebase = function_ref<std::pair<Register, int>(const LooseBase&)>;

  const MachineOperand& original(Place place) const {
    return originals_[place.instruction]->getOperand(place.operand);
  }

  MachineBasicBlock* new_block(MachineFunction::iterator before) {
    MachineBasicBlock* block = function_.CreateMachineBasicBlock(loop_.getBasicBlock());
    function_.insert(before, block);
    return block;
  }

  void add_blocks(MachineBasicBlock& exit) {
    MachineBasicBlock& before = *block_before(loop_);
    // A single stage still needs a place for the initial values, and one for the results.
    for (int k = 0; k < std::max(last_, 1); ++k) {
      blocks_.prologues.push_back(new_block(loop_.getIterator()));
      blocks_.epilogues.push_back(new_block(std::next(loop_.getIterator())));
    }
    before.ReplaceUsesOfBlockWith(&loop_, blocks_.prologues.front());
    loop_.ReplaceUsesOfBlockWith(&exit, blocks_.epilogues.back());
    exit.replacePhiUsesWith(&loop_, blocks_.epilogues[0]);
    for (size_t k = 0; k < blocks_.epilogues.size(); ++k) {
      blocks_.epilogues[k]->addSuccessor(k == 0 ? &exit : blocks_.epilogues[k - 1],
                                         BranchProbability::getOne());
    }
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
      moves_.push_back(made);
    }
  }

  void write_prologues() {
    for (const auto& [index, value] : enumerate(body_.values)) {
      if (value.carries != none) {
        const MachineInstr& phi = *originals_[value.definition.instruction];
        const MachineOperand& initial = phi.getOperand(phi_operand(phi, /*around=*/false));
        BuildMI(blocks_.prologues[0], DebugLoc(), target_.get(TargetOpcode::COPY),
                names_.new_in_prologue(index, 0))
            .addReg(initial.getReg(), getUndefRegState(initial.isUndef()), initial.getSubReg());
        registers_.clearKillFlags(initial.getReg());
      }
    }
    for (int k = 0; k < last_; ++k) {
      for (const int index : kernel_.order) {
        if (const int iteration = k - kernel_.stage[index]; iteration >= 0) {
          emit(
              index, *blocks_.prologues[k],
              [&](int value) { return names_.in_prologue(value, iteration); },
              [&](int value) { return names_.new_in_prologue(value, iteration); },
              [&](const LooseBase& base) {
                const int latest = std::max(k - kernel_.pointer_stage(index), 0);
                return std::pair(names_.in_prologue(base.pointer, latest), iteration - latest);
              });
        }
      }
      leave_prologue(k);
    }
    if (last_ == 0) {
      blocks_.prologues[0]->addSuccessor(&loop_, BranchProbability::getOne());
    } else if (counter_) {
      if (const MachineOperand& count = counter_setup(loop_)->getOperand(1); count.isReg()) {
        registers_.clearKillFlags(count.getReg());
      }
      counter_->setPreheader(blocks_.prologues.back());
      counter_->adjustTripCount(-last_);
    }
  }

  // Goes on if there is an iteration after iteration k, and to the epilogue if not.
  void leave_prologue(int k) {
    MachineBasicBlock& block = *blocks_.prologues[k];
    MachineBasicBlock* onward = k + 1 == last_ ? &loop_ : blocks_.prologues[k + 1];
    MachineBasicBlock* taken = blocks_.epilogues[k];
    MachineBasicBlock* otherwise = onward;
    SmallVector<MachineOperand, 4> condition;
    if (!counter_) {
      const bool is_obscure = target_.analyzeBranch(loop_, taken, otherwise, condition);
      LOOPFOLD_ASSERT(!is_obscure && !condition.empty());
      std::tie(taken, otherwise) = taken == &loop_ ? std::pair(onward, blocks_.epilogues[k])
                                                   : std::pair(blocks_.epilogues[k], onward);
      for (MachineOperand& operand : condition) {
        operand = renamed(operand, k);
      }
    } else if (const std::optional<bool> known =
                   counter_->createTripCountGreaterCondition(k + 1, block, condition)) {
      // A schedule has no more stages than its loop has iterations.
      LOOPFOLD_ASSERT(*known);
      block.addSuccessor(onward, BranchProbability::getOne());
      return;
    }
    const BranchProbability stays = loop_.getSuccProbability(find(loop_.successors(), &loop_));
    block.addSuccessor(onward, stays);
    block.addSuccessor(blocks_.epilogues[k], stays.getCompl());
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
        reg = names_.in_prologue(read.value, iteration);
      }
    }
    MachineOperand copy = MachineOperand::CreateReg(reg, operand.isDef());
    copy.setSubReg(operand.getSubReg());
    return copy;
  }

  void write_kernel() {
    for (const int index : kernel_.order) {
      const auto name = [&](int value) { return names_.in_kernel(value, kernel_.stage[index]); };
      emit(index, loop_, name, name, [&](const LooseBase& base) {
        const int age = kernel_.pointer_stage(index);
        return std::pair(names_.in_kernel(base.pointer, age), age - kernel_.stage[index]);
      });
      const auto [begin, end] = kernel_.held_after.equal_range(index);
      for (const int value : make_second_range(make_range(begin, end))) {
        hold_register(loop_, names_.in_kernel(value, kernel_.stage[body_.values[value].producer]));
      }
    }
    if (body_.branch != none) {
      const Operation& branch = body_.operations[body_.branch];
      for (const Access& read : branch.reads) {
        originals_[branch.instruction]
            ->getOperand(read.operand)
            .setReg(names_.in_kernel(read.value, 0));
      }
      originals_[branch.instruction]->clearKillInfo();
    }
  }

  void write_epilogues() {
    for (int age = last_ - 1; age >= 0; --age) {
      const auto name = [&](int value) { return names_.in_epilogue(age, value, age); };
      const auto rebase = [&](const LooseBase& base) {
        const int latest = std::min(age, kernel_.stage[body_.increment_of(base)] - 1);
        return std::pair(names_.in_epilogue(age, base.pointer, latest), latest - age);
      };
      for (int stage = age + 1; stage <= last_; ++stage) {
        for (const int index : kernel_.order) {
          if (kernel_.stage[index] == stage) {
            emit(index, *blocks_.epilogues[age], name, name, rebase);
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
    // No one place in the kernel shows the variables of one iteration. The notes that say so stay
    // there, since in any other block they would sway Hexagon's scheduler, which counts them.
    for (MachineInstr& note : make_early_inc_range(loop_)) {
      if (note.isDebugInstr()) {
        loop_.remove(&note);
        if (note.isDebugValue()) {
          note.setDebugValueUndef();
          loop_.insert(loop_.SkipPHIsAndLabels(loop_.begin()), &note);
        } else {
          function_.deleteMachineInstr(&note);
        }
      }
    }
    for (const auto& [reg, value] : results) {
      if (registers_.use_nodbg_empty(reg)) {
        registers_.markUsesInDebugValueAsUndef(reg);
      } else {
        const Register last = names_.in_epilogue(0, value, 0);
        BuildMI(blocks_.epilogues[0], DebugLoc(), target_.get(TargetOpcode::COPY), reg)
            .addReg(last);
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
  PipelineBlocks blocks_{.kernel = &loop_};
  Instances names_{kernel_, blocks_};
  std::vector<MachineInstr*> moves_;  // In the kernel.
};

}  // namespace

std::vector<MachineInstr*> expand(const Kernel& kernel, MachineBasicBlock& loop) {
  return Expander(kernel, loop).run();
}

}  // namespace loopfold::plugin
