// Machine code in the form in which it is evaluated. That outlives the instructions themselves.
#pragma once

#include "check/control.hpp"
#include "check/terms.hpp"

namespace loopfold::plugin::check {

// The term in each slot. A slot is a virtual register, or one unit of a physical register.
using Values = std::vector<Term>;

struct Read {
  int slot;
  unsigned part = 0;   // A subregister.
  int64_t offset = 0;  // Added to what is read.
};

struct Write {
  int slot;
  unsigned result = 0;
  std::optional<Read> copy;  // It gets this, and not one of the instruction's results.
};

struct Step {
  StringRef name;
  std::optional<Head> head;  // Nothing if it only copies.
  SmallVector<Read, 4> reads;
  SmallVector<Write, 2> writes;
  int access = none;  // For a step with an effect, its position in the original loop.
  MachineBasicBlock* loop_start = nullptr;  // It sets the counter, to what it reads.
};

struct Phi {
  int slot;
  SmallVector<std::pair<const MachineBasicBlock*, Read>, 2> inputs;
};

// What decides a conditional branch.
struct Test {
  enum class Kind { other, counter, jump_if_true, jump_if_false };

  Kind kind;
  Step step;
  std::optional<Head> reversed;  // The head of the opposite test of the same operands.
};

struct Block {
  std::vector<Phi> phis;
  std::vector<Step> steps;
  std::optional<Test> test;
  MachineBasicBlock* taken;
  MachineBasicBlock* otherwise;
};

// Whether the instruction does more than compute its results from its operands.
bool has_effect(const MachineInstr& instruction);
// Whether that effect must keep its place among all others, whatever their addresses.
bool is_barrier(const MachineInstr& instruction);

// An expander copies an instruction's mark along with it, which says what each copy claims to be.
void mark_effects(MachineBasicBlock& loop);
// Returns the position that it gave, or `none`.
int remove_mark(MachineInstr& instruction);

// Translates the blocks of a loop, and of what it becomes, over one set of slots.
class Translator {
 public:
  Translator(const MachineBasicBlock& loop, Terms& terms);

  // Nothing if the block is malformed or does something that cannot be followed. `why` then says.
  std::optional<Block> translate(MachineBasicBlock& block);
  const std::string& why() const { return why_; }
  // Of a number or a virtual register.
  Read read_of(const MachineOperand& operand);
  SmallVector<int, 4> slots_of(MCRegister reg);

  // What the slots hold when the loop begins.
  const Values& inputs() const { return inputs_; }
  // The units of physical registers, and those of reserved ones that an instruction writes.
  ArrayRef<int> physical() const { return physical_; }
  ArrayRef<int> reserved() const { return reserved_.getArrayRef(); }

 private:
  // An instruction apart from the names of its registers.
  using Shape = SmallVector<int64_t, 12>;

  int new_slot(Term input);
  int slot_of(Register reg);
  Head head_of(const Shape& shape);
  void add_operand(const MachineOperand& operand, Shape& shape, Step& step);
  void add_write(const MachineOperand& operand, Step& step);
  std::optional<Step> arithmetic(const MachineInstr& instruction);
  Step step_of(const MachineInstr& instruction);
  Test test_of(const MachineInstr& instruction, const Branch& branch);
  std::optional<Phi> phi_of(const MachineInstr& instruction);
  bool can_follow(const MachineInstr& instruction) const;

  const MachineRegisterInfo& registers_;
  const TargetInstrInfo& target_;
  Terms& terms_;
  unsigned old_registers_;  // How many virtual ones there were before the loop was rewritten.
  Values inputs_;
  DenseMap<Register, int> virtual_slots_;
  std::map<MCRegUnit, int> unit_slots_;
  std::vector<int> physical_;
  SmallSetVector<int, 4> reserved_;
  std::map<Shape, uint32_t> shapes_;
  std::vector<MachineOperand> constants_;  // Symbols, stack objects and the like.
  std::string why_;
};

}  // namespace loopfold::plugin::check
