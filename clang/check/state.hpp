// The registers at one point of a symbolic run.
#pragma once

#include "check/code.hpp"

namespace loopfold::plugin::check {

class State {
 public:
  // Every block must have been translated by now.
  State(const Translator& translator, Terms& terms)
      : terms_(&terms), physical_(translator.physical()), values_(translator.inputs()) {}

  Term read(const Read& read);
  // Whether a register was read that nothing on the way here had written.
  bool has_read_unset() const { return has_read_unset_; }

  // Gives the block's PHIs their values.
  void enter(const Block& block, const MachineBasicBlock* from);
  // All that a pass through the block can take from an earlier pass.
  std::vector<Term> carried(const Block& block) const;

  // What the step computes. One with an effect computes something new in each iteration.
  Term value_of(const Step& step, int64_t iteration = 0);
  void write(const Step& step, Term value);

 private:
  Terms* terms_;
  ArrayRef<int> physical_;
  Values values_;
  bool has_read_unset_ = false;
};

}  // namespace loopfold::plugin::check
