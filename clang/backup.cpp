#include "backup.hpp"

#include "body.hpp"
#include "obstacles.hpp"

namespace loopfold::plugin {
namespace {

size_t size_without_branches(MachineBasicBlock& block) {
  return std::distance(block.begin(), block.getFirstTerminator());
}

void remove_edges(MachineBasicBlock& block) {
  while (!block.succ_empty()) {
    block.removeSuccessor(block.succ_begin());
  }
}

}  // namespace

Backup::Backup(MachineBasicBlock& loop)
    : function_(*loop.getParent()),
      old_loop_(&loop),
      number_(loop.getNumber()),
      block_numbers_(function_.getNumBlockIDs()),
      source_(loop.getBasicBlock()),
      is_address_taken_(loop.isMachineBlockAddressTaken()),
      live_ins_(loop.getLiveIns()),
      previous_(loop.getPrevNode()),
      before_(*block_before(loop)),
      edges_in_(edges_of(before_)),
      edges_out_(edges_of(loop)) {
  for (const MachineInstr& instruction : loop) {
    body_.push_back(copy_of(instruction));
    for (const MachineOperand& result : instruction.all_defs()) {
      if (!result.getReg().isVirtual()) {
        continue;
      }
      for (MachineOperand& use : function_.getRegInfo().use_operands(result.getReg())) {
        if (use.getParent()->getParent() != &loop) {
          later_uses_.push_back(
              {use.getParent(), use.getOperandNo(), use.getReg(), use.getSubReg()});
        }
      }
    }
  }
  for (const MachineInstr& branch : make_range(before_.getFirstTerminator(), before_.end())) {
    branches_in_.push_back(copy_of(branch));
  }
  if (MachineInstr* setup = is_hardware_loop(loop) ? counter_setup(loop) : nullptr) {
    MachineBasicBlock& block = *setup->getParent();
    setup_ = {copy_of(*setup), &block,
              static_cast<size_t>(std::distance(block.begin(), MachineBasicBlock::iterator(setup))),
              size_without_branches(block)};
  }
  for (MachineInstr& phi : block_after(loop)->phis()) {
    for (const MachineOperand& operand : phi.operands()) {
      if (operand.isMBB() && operand.getMBB() == &loop) {
        exit_edges_.emplace_back(&phi, operand.getOperandNo());
      }
    }
  }
}

Backup::~Backup() {
  for (MachineInstr* copy : copies_) {
    function_.deleteMachineInstr(copy);
  }
}

Backup::Edges Backup::edges_of(const MachineBasicBlock& block) {
  Edges edges;
  for (auto edge = block.succ_begin(); edge != block.succ_end(); ++edge) {
    edges.emplace_back(*edge, block.getSuccProbability(edge));
  }
  return edges;
}

MachineInstr* Backup::copy_of(const MachineInstr& instruction) {
  return copies_.emplace_back(function_.CloneMachineInstr(&instruction));
}

void Backup::put_back(const MachineInstr& copy, MachineBasicBlock& block,
                      MachineBasicBlock::iterator at, MachineBasicBlock& loop) const {
  MachineInstr* instruction = function_.CloneMachineInstr(&copy);
  for (MachineOperand& operand : instruction->operands()) {
    if (operand.isMBB() && operand.getMBB() == old_loop_) {
      operand.setMBB(&loop);
    }
  }
  block.insert(at, instruction);
}

void Backup::put_back(const Edges& edges, MachineBasicBlock& block, MachineBasicBlock& loop) const {
  for (const auto& [to, probability] : edges) {
    block.addSuccessor(to == old_loop_ ? &loop : to, probability);
  }
}

// Leaves the loop's block, without instructions or edges, in place of all that stands for it.
MachineBasicBlock& Backup::emptied_loop() {
  MachineBasicBlock* loop = function_.getBlockNumbered(number_);
  SmallVector<MachineBasicBlock*> added;
  for (unsigned number = block_numbers_; number < function_.getNumBlockIDs(); ++number) {
    added.push_back(function_.getBlockNumbered(number));
  }
  erase(added, nullptr);
  if (loop == nullptr) {
    loop = function_.CreateMachineBasicBlock(source_);
    function_.insert(std::next(previous_->getIterator()), loop);
    if (is_address_taken_) {
      loop->setMachineBlockAddressTaken();
    }
    for (const auto& live : live_ins_) {
      loop->addLiveIn(live);
    }
  }
  remove_edges(before_);
  remove_edges(*loop);
  loop->clear();
  for (MachineBasicBlock* block : added) {
    remove_edges(*block);
    block->clear();
  }
  for (MachineBasicBlock* block : added) {
    LOOPFOLD_ASSERT(block->pred_empty());
    block->eraseFromParent();
  }
  return *loop;
}

void Backup::restore() {
  MachineBasicBlock& loop = emptied_loop();
  for (const MachineInstr* copy : body_) {
    put_back(*copy, loop, loop.end(), loop);
  }
  put_back(edges_out_, loop, loop);
  if (setup_) {
    MachineBasicBlock& block = *setup_->block;
    auto at = std::next(block.begin(), setup_->position);
    if (size_without_branches(block) == setup_->block_size) {
      at = block.erase(at);
    }
    put_back(*setup_->copy, block, at, loop);
    LOOPFOLD_ASSERT(size_without_branches(block) == setup_->block_size);
  }
  before_.erase(before_.getFirstTerminator(), before_.end());
  for (const MachineInstr* copy : branches_in_) {
    put_back(*copy, before_, before_.end(), loop);
  }
  put_back(edges_in_, before_, loop);
  for (const auto& [instruction, index, reg, part] : later_uses_) {
    instruction->getOperand(index).setReg(reg);
    instruction->getOperand(index).setSubReg(part);
  }
  for (const auto& [phi, index] : exit_edges_) {
    phi->getOperand(index).setMBB(&loop);
  }
}

}  // namespace loopfold::plugin
