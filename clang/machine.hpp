// What the target says about instructions: latencies, register files, and what a copy becomes.
#pragma once

#include "llvm.hpp"

namespace loopfold::plugin {

// How closely a problem follows the processor.
enum class Detail {
  loop,    // The instructions, their latencies and their units: what LLVM's pipeliner schedules.
  kernel,  // Also what the final code pays for: copies, the branch, and the rules of issue.
};

// When an instruction's first and last results are written, on a core that writes them in order.
struct WriteBack {
  int first;
  int last;
};

// What kind of processor it is, and how long its instructions take.
class Timing {
 public:
  explicit Timing(const TargetSubtargetInfo& target);

  const TargetSubtargetInfo& target() const { return target_; }
  const TargetSchedModel& model() const { return model_; }
  bool has_packets() const { return target_.getTargetTriple().getArch() == Triple::hexagon; }
  bool in_order() const { return !model_.getMCSchedModel()->isOutOfOrder(); }

  // Null if the scheduling model does not describe the instruction.
  const MCSchedClassDesc* description(const MachineInstr& instruction) const;
  int latency(const MachineInstr& writer, unsigned written, const MachineInstr& reader,
              unsigned read, Detail detail) const;
  // On Hexagon, the latency of a result that is not passed on within its packet.
  int latency_between_packets(const MachineInstr& writer, unsigned written,
                              const MachineInstr& reader, unsigned read) const;
  std::optional<WriteBack> write_back(const MachineInstr& instruction) const;

 private:
  const TargetSubtargetInfo& target_;
  TargetSchedModel model_;
};

// The timing and the registers of one function's target.
class Machine : public Timing {
 public:
  Machine(MachineFunction& function, const RegisterClassInfo& classes);
  ~Machine();

  // The widest of LLVM's pressure sets that the class belongs to, or `none`.
  int file_of(const TargetRegisterClass* registers) const;
  // How much of that file values of this class can use, in the units of `size_of`.
  int capacity(const TargetRegisterClass* registers) const;
  int size_of(const TargetRegisterClass* registers) const;

  // The instructions that will copy a register, or a part of it, once registers are allocated.
  ArrayRef<const MachineInstr*> move(const TargetRegisterClass* to, const TargetRegisterClass* from,
                                     unsigned part) const;

  // The description of an access that AArch64 will not join with its neighbour, which would move
  // one of the two from its place in the schedule.
  MachineMemOperand* unpaired(MachineMemOperand* access) const;

 private:
  using MoveKey = std::tuple<unsigned, unsigned, unsigned>;

  MachineFunction& function_;
  const RegisterClassInfo& classes_;
  MachineBasicBlock* samples_;  // Holds the moves, outside the function.
  mutable std::map<MoveKey, std::vector<const MachineInstr*>> moves_;
};

}  // namespace loopfold::plugin
