// A loop of one block as operations and values. It names instructions by their position, so what is
// decided about it holds for any copy of the block.
#pragma once

#include "machine.hpp"

namespace loopfold::plugin {

// An operand of one of the block's instructions.
struct Place {
  int instruction = none;
  unsigned operand = 0;
};

// A virtual register that changes in the loop.
struct LoopValue {
  const TargetRegisterClass* registers;
  Place definition;     // No instruction if we added the value.
  int producer = none;  // The operation that writes it. A PHI has none.
  int carries = none;   // For a PHI, the value that it takes from the iteration before.
};

// An operand that reads or writes a value.
struct Access {
  unsigned operand;
  int value;
};

enum class Role {
  instruction,
  transparent,  // Only renames or regroups registers, so the allocator should remove it.
  move,         // A copy that we added, and that stays.
  branch,
};

// An address that can be formed from the pointer of an earlier or a later iteration.
struct LooseBase {
  unsigned base_operand = 0;
  unsigned offset_operand = 0;
  int pointer;  // A PHI.
  int step;
  int64_t offset = 0;  // From the pointer of the access's own iteration.
  // By how many iterations the access may be ahead of the pointer that it uses.
  int least_steps = 0;
  int most_steps = 0;
};

struct Operation {
  Role role;
  int instruction = none;
  Place source;  // What a move copies, unless that is simply all of the value that it reads.
  SmallVector<Access, 3> reads;
  SmallVector<Access, 1> writes;
  std::optional<LooseBase> base;  // It is not among the reads.
};

// One value in a physical register, such as the condition flags. It cannot be renamed.
struct FlagValue {
  MCRegister reg;
  int writer;
  unsigned operand;
  SmallVector<std::pair<int, unsigned>, 2> readers;  // Operations, each with its operand.
};

// Where a read gets its value from, beyond PHIs and transparent operations.
struct Origin {
  int value;
  int distance;
};

struct Body {
  MachineBasicBlock* block;
  std::vector<MachineInstr*> instructions;
  std::vector<Operation> operations;  // In program order, and then the moves.
  std::vector<LoopValue> values;
  std::vector<FlagValue> flags;
  int branch = none;  // A hardware loop has none.

  int size() const { return static_cast<int>(operations.size()); }
  int increment_of(const LooseBase& base) const {
    return values[values[base.pointer].carries].producer;
  }
  const MachineOperand& at(Place place) const;
  // Adds a move of a value, or of an invariant if that is `none`, and returns the new value.
  int add_move(const TargetRegisterClass* registers, int value, Place source = {});
  SmallVector<Origin, 2> origins(int value) const;
  // The value that the operation writes over the register that it reads there, or `none`.
  int overwritten_by(const Operation& operation, const Access& read) const;
  // The instructions that the processor will run for it.
  SmallVector<const MachineInstr*, 2> issued(const Operation& operation,
                                             const Machine& machine) const;
};

// The instructions that a `Body` counts: all but the debugger's.
std::vector<MachineInstr*> instructions_of(MachineBasicBlock& block);
// The operand of a PHI that comes around the loop, or from before it.
unsigned phi_operand(const MachineInstr& phi, bool around);
// The only way into the loop, and the only way out.
MachineBasicBlock* block_before(const MachineBasicBlock& loop);
MachineBasicBlock* block_after(const MachineBasicBlock& loop);
// The instruction before the loop that sets its counter register, if it has one.
MachineInstr* counter_setup(MachineBasicBlock& loop);

// The loop must have no obstacle.
Body read_body(MachineBasicBlock& block, const Machine& machine);
// The same loop where moves cost nothing and the branch is not an operation.
Body without_overheads(Body body);

}  // namespace loopfold::plugin
