#include "check/control.hpp"

namespace loopfold::plugin::check {
namespace {

// Whether something other than a branch or a fall-through can lead to the block.
bool is_reached_indirectly(const MachineBasicBlock* block) {
  return block->isInlineAsmBrIndirectTarget() || block->isIRBlockAddressTaken() || block->isEHPad();
}

// The one block besides the loop itself, or null.
template <typename Blocks>
MachineBasicBlock* only_other(const Blocks& blocks, const MachineBasicBlock& loop) {
  return range_size(blocks) == 2 && count(blocks, &loop) == 1
             ? *find_if(blocks, [&](const MachineBasicBlock* one) { return one != &loop; })
             : nullptr;
}

}  // namespace

std::optional<Branch> branch_of(MachineBasicBlock& block) {
  Branch branch;
  if (block.getParent()->getSubtarget().getInstrInfo()->analyzeBranch(
          block, branch.taken, branch.otherwise, branch.condition)) {
    return std::nullopt;
  }
  MachineBasicBlock*& last = branch.condition.empty() ? branch.taken : branch.otherwise;
  if (last == nullptr) {
    last = block.getNextNode();
  }
  const auto is_target = [&](const MachineBasicBlock* one) {
    return one == branch.taken || one == branch.otherwise || is_reached_indirectly(one);
  };
  if (!block.isSuccessor(branch.taken) || !block.isSuccessor(last) ||
      !all_of(block.successors(), is_target)) {
    return std::nullopt;
  }
  return branch;
}

StringRef opcode_name(const MachineInstr& instruction) {
  return instruction.getMF()->getSubtarget().getInstrInfo()->getName(instruction.getOpcode());
}

bool sets_counter(const MachineInstr& instruction) {
  return instruction.getNumOperands() > 1 && instruction.getOperand(0).isMBB() &&
         opcode_name(instruction).starts_with("J2_loop");
}

const MachineInstr* counter_for(ArrayRef<MachineBasicBlock*> blocks,
                                const MachineBasicBlock& before) {
  SmallSetVector<const MachineBasicBlock*, 8> earlier;
  earlier.insert(&before);
  for (size_t i = 0; i < earlier.size(); ++i) {
    for (const MachineInstr& instruction : reverse(*earlier[i])) {
      // An outer loop has the other counter.
      if (sets_counter(instruction) && opcode_name(instruction).starts_with("J2_loop0")) {
        return is_contained(blocks, instruction.getOperand(0).getMBB()) ? &instruction : nullptr;
      }
    }
    for (const MachineBasicBlock* block : earlier[i]->predecessors()) {
      if (!is_contained(blocks, block)) {
        earlier.insert(block);
      }
    }
  }
  return nullptr;
}

Surroundings::Surroundings(MachineBasicBlock& loop)
    : function_(*loop.getParent()),
      loop_(&loop),
      loop_number_(loop.getNumber()),
      block_numbers_(function_.getNumBlockIDs()),
      has_other_ways_in_(is_reached_indirectly(&loop)),
      before_(only_other(loop.predecessors(), loop)),
      exit_(only_other(loop.successors(), loop)) {
  if (before_ != nullptr) {
    way_in_ = branch_of(*before_);
  }
}

std::vector<MachineBasicBlock*> Surroundings::region() const {
  std::vector<MachineBasicBlock*> blocks{function_.getBlockNumbered(loop_number_)};
  for (unsigned number = block_numbers_; number < function_.getNumBlockIDs(); ++number) {
    blocks.push_back(function_.getBlockNumbered(number));
  }
  erase(blocks, nullptr);
  return blocks;
}

MachineBasicBlock* Surroundings::entry(ArrayRef<MachineBasicBlock*> region) const {
  const std::optional<Branch> now = branch_of(*before_);
  if (!now || !std::ranges::equal(now->condition, way_in_->condition,
                                  std::mem_fn(&MachineOperand::isIdenticalTo))) {
    return nullptr;
  }
  const bool was_taken = way_in_->taken == loop_;
  MachineBasicBlock* first = was_taken ? now->taken : now->otherwise;
  const bool rest_is_as_before =
      was_taken ? now->otherwise == way_in_->otherwise : now->taken == way_in_->taken;
  if (!rest_is_as_before || !is_contained(region, first) ||
      (has_other_ways_in_ && first->getNumber() != loop_number_)) {
    return nullptr;
  }
  for (const MachineBasicBlock* block : region) {
    for (const MachineBasicBlock* from : block->predecessors()) {
      if (!is_contained(region, from) && (from != before_ || block != first)) {
        return nullptr;
      }
    }
  }
  return first;
}

}  // namespace loopfold::plugin::check
