// Where control goes: out of a block, into a loop, and round a hardware loop.
#pragma once

#include "llvm.hpp"

namespace loopfold::plugin::check {

// How a block ends, with its fall-through made explicit.
struct Branch {
  SmallVector<MachineOperand, 4> condition;  // As the target's `analyzeBranch` gives it.
  MachineBasicBlock* taken = nullptr;
  MachineBasicBlock* otherwise = nullptr;  // Null if there is no condition.
};

// Nothing if the target cannot say, or if the block's list of successors says otherwise.
std::optional<Branch> branch_of(MachineBasicBlock& block);

StringRef opcode_name(const MachineInstr& instruction);

// Whether it is Hexagon's `loop0` or `loop1`, which names the first block and the trip count.
bool sets_counter(const MachineInstr& instruction);
// The instruction that has set up a hardware loop for one of these blocks when `before` ends.
const MachineInstr* counter_for(ArrayRef<MachineBasicBlock*> blocks,
                                const MachineBasicBlock& before);

// The edges between a loop of one block and the rest of its function.
class Surroundings {
 public:
  explicit Surroundings(MachineBasicBlock& loop);

  // Whether there is one edge in and one out, and both are understood.
  bool are_plain() const { return way_in_.has_value() && exit_ != nullptr; }
  MachineBasicBlock& before() const { return *before_; }
  MachineBasicBlock& exit() const { return *exit_; }

  // The blocks that stand for the loop now: those made since, and its own if that remains.
  std::vector<MachineBasicBlock*> region() const;
  // The block at which every way into the loop now arrives. Null if they part, or if one is lost.
  MachineBasicBlock* entry(ArrayRef<MachineBasicBlock*> region) const;

 private:
  MachineFunction& function_;
  const MachineBasicBlock* loop_;  // Only its address, since an expander may delete it.
  int loop_number_;
  unsigned block_numbers_;
  bool has_other_ways_in_;
  MachineBasicBlock* before_ = nullptr;
  MachineBasicBlock* exit_ = nullptr;
  std::optional<Branch> way_in_;
};

}  // namespace loopfold::plugin::check
