#include "check/original.hpp"

namespace loopfold::plugin::check {

std::vector<Effect> effects_of(const MachineBasicBlock& loop, ArrayRef<Overlap> overlaps) {
  std::vector<Effect> effects;
  std::vector<int> all;
  std::vector<int> barriers;
  for (const MachineInstr& instruction :
       instructionsWithoutDebug(loop.begin(), loop.end(), false)) {
    const int position = static_cast<int>(effects.size());
    Effect& effect = effects.emplace_back();
    if (has_effect(instruction)) {
      effect.name = opcode_name(instruction);
      effect.is_needed =
          instruction.mayStore() || instruction.hasOrderedMemoryRef() || is_barrier(instruction);
      all.push_back(position);
      if (is_barrier(instruction)) {
        barriers.push_back(position);
      }
    }
  }
  for (const Overlap& overlap : overlaps) {
    LOOPFOLD_ASSERT(!effects[overlap.first].name.empty() && !effects[overlap.second].name.empty());
    effects[overlap.first].followers.push_back(overlap);
  }
  for (const int barrier : barriers) {
    for (const int other : all) {
      effects[barrier].followers.push_back({barrier, other, other > barrier ? 0 : 1});
      effects[other].followers.push_back({other, barrier, barrier > other ? 0 : 1});
    }
  }
  return effects;
}

const Iteration& OriginalRun::iteration(int64_t index) {
  const MachineBasicBlock* around = nullptr;
  if (!loop_.phis.empty()) {
    const auto& inputs = loop_.phis[0].inputs;
    around = inputs[inputs[0].first == before_ ? 1 : 0].first;
  }
  while (std::cmp_less_equal(iterations_.size(), index)) {
    State state = iterations_.empty() ? start_ : iterations_.back().end;
    state.enter(loop_, iterations_.empty() ? before_ : around);
    std::vector<Term> carried = state.carried(loop_);
    std::vector<Term> effects(positions_);
    for (const Step& step : loop_.steps) {
      const Term value = state.value_of(step, iterations_.size());
      if (step.access != none) {
        effects[step.access] = value;
      }
      state.write(step, value);
    }
    const Term test = state.value_of(loop_.test->step);
    state.write(loop_.test->step, test);
    LOOPFOLD_ASSERT(!state.has_read_unset());
    iterations_.push_back({std::move(carried), std::move(effects), test, std::move(state)});
  }
  return iterations_[index];
}

}  // namespace loopfold::plugin::check
