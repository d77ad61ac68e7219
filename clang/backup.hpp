// What it takes to put a loop back as it was, after either expander has rewritten it.
#pragma once

#include "llvm.hpp"

namespace loopfold::plugin {

class Backup {
 public:
  // The loop is one block, with one way in and one way out.
  explicit Backup(MachineBasicBlock& loop);
  Backup(const Backup&) = delete;
  Backup& operator=(const Backup&) = delete;
  ~Backup();

  // Removes the blocks that were made since, and restores the loop. Its block may be a new one.
  void restore();

 private:
  using Edges = SmallVector<std::pair<MachineBasicBlock*, BranchProbability>, 2>;

  struct SavedOperand {
    MachineInstr* instruction;
    unsigned index;
    Register reg;
    unsigned part;
  };

  // A hardware loop's set-up, which an expander moves into the prologue.
  struct Setup {
    MachineInstr* copy;
    MachineBasicBlock* block;
    size_t position;
    size_t block_size;  // Without the terminators.
  };

  static Edges edges_of(const MachineBasicBlock& block);
  MachineInstr* copy_of(const MachineInstr& instruction);
  void put_back(const MachineInstr& copy, MachineBasicBlock& block, MachineBasicBlock::iterator at,
                MachineBasicBlock& loop) const;
  void put_back(const Edges& edges, MachineBasicBlock& block, MachineBasicBlock& loop) const;
  MachineBasicBlock& emptied_loop();

  MachineFunction& function_;
  const MachineBasicBlock* old_loop_;  // Only its address, since LLVM's expander deletes it.
  int number_;
  unsigned block_numbers_;
  const BasicBlock* source_;
  bool is_address_taken_;
  std::vector<MachineBasicBlock::RegisterMaskPair> live_ins_;
  MachineBasicBlock* previous_;  // In the layout.
  MachineBasicBlock& before_;
  Edges edges_in_;
  Edges edges_out_;
  std::vector<MachineInstr*> copies_;  // All of those below, which belong to no block.
  std::vector<MachineInstr*> body_;
  std::vector<MachineInstr*> branches_in_;
  std::optional<Setup> setup_;
  std::vector<SavedOperand> later_uses_;
  std::vector<std::pair<MachineInstr*, unsigned>> exit_edges_;  // Where PHIs name the loop.
};

}  // namespace loopfold::plugin
