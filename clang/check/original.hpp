// What a loop computes as it was written, iteration by iteration.
#pragma once

#include "check/state.hpp"

namespace loopfold::plugin::check {

// Two accesses that may touch one byte, by their positions among the loop's instructions. `second`
// follows `first` from `distance` iterations later on.
struct Overlap {
  int first;
  int second;
  int distance;
};

// An instruction with an effect.
struct Effect {
  StringRef name;
  bool is_needed = false;  // Even if its results are not.
  SmallVector<Overlap, 4> followers;
};

// By position. Those of other instructions are empty.
std::vector<Effect> effects_of(const MachineBasicBlock& loop, ArrayRef<Overlap> overlaps);

struct Iteration {
  std::vector<Term> carried;  // What it takes from the one before.
  std::vector<Term> effects;  // By position.
  Term test;
  State end;
};

class OriginalRun {
 public:
  OriginalRun(const Block& loop, size_t positions, const MachineBasicBlock* before, State start)
      : loop_(loop), positions_(positions), before_(before), start_(std::move(start)) {}

  const Iteration& iteration(int64_t index);

 private:
  const Block& loop_;
  size_t positions_;
  const MachineBasicBlock* before_;
  State start_;
  std::deque<Iteration> iterations_;
};

}  // namespace loopfold::plugin::check
