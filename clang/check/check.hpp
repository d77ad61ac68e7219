// Proves that a rewritten loop does what the original did, by evaluating both symbolically (after
// Tristan and Leroy, POPL 2010). Nothing in this folder knows how a loop is scheduled or expanded.
#pragma once

#include "check/paths.hpp"

namespace loopfold::plugin::check {

class LoopCheck {
 public:
  // Records the loop, which is one block, before it is rewritten.
  LoopCheck(MachineBasicBlock& loop, ArrayRef<Overlap> overlaps);

  // What is wrong with the loop as it is now, or nothing. It must be called, and only once.
  std::optional<std::string> fault();
  // After that, the instructions that stand for the access at this position of the original.
  ArrayRef<MachineInstr*> copies_of(int position) const { return copies_[position]; }

 private:
  // An operand outside the loop. For one of the exit's PHIs, whichever the loop supplies.
  struct LaterUse {
    const MachineInstr* instruction;
    std::optional<unsigned> operand;
    Read original;
  };

  void find_later_uses(const MachineBasicBlock& loop);
  std::optional<std::vector<LiveOut>> live_outs(ArrayRef<MachineBasicBlock*> region);
  std::optional<std::string> compare(ArrayRef<MachineBasicBlock*> region);

  Terms terms_;
  Translator translator_;
  Surroundings surroundings_;
  std::vector<Effect> effects_;
  std::optional<Block> loop_;
  std::optional<Read> trip_count_;
  std::vector<LaterUse> later_uses_;
  std::vector<SmallVector<MachineInstr*, 4>> copies_;
};

}  // namespace loopfold::plugin::check
