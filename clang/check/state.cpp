#include "check/state.hpp"

namespace loopfold::plugin::check {

Term State::read(const Read& read) {
  Term value = values_[read.slot];
  if (!value.is_set()) {
    has_read_unset_ = true;
    value = terms_->make({Function::undefined});
  }
  return (read.part == 0 ? value : terms_->make({Function::part, read.part}, value))
      .plus(read.offset);
}

void State::enter(const Block& block, const MachineBasicBlock* from) {
  // PHIs all read before any of them writes.
  SmallVector<Term, 32> incoming;
  for (const Phi& phi : block.phis) {
    const auto* input = find_if(phi.inputs, [&](const auto& one) { return one.first == from; });
    LOOPFOLD_ASSERT(input != phi.inputs.end());
    incoming.push_back(read(input->second));
  }
  for (const auto& [phi, value] : zip(block.phis, incoming)) {
    values_[phi.slot] = value;
  }
}

std::vector<Term> State::carried(const Block& block) const {
  std::vector<Term> found;
  for (const Phi& phi : block.phis) {
    found.push_back(values_[phi.slot]);
  }
  for (const int slot : physical_) {
    found.push_back(values_[slot]);
  }
  return found;
}

Term State::value_of(const Step& step, int64_t iteration) {
  if (!step.head) {
    return {};
  }
  SmallVector<Term, 12> arguments;
  for (const Read& operand : step.reads) {
    arguments.push_back(read(operand));
  }
  if (step.access != none) {
    arguments.push_back(terms_->number(step.access));
    arguments.push_back(terms_->make({Function::iteration}).plus(iteration));
  }
  return terms_->make(*step.head, arguments);
}

void State::write(const Step& step, Term value) {
  for (const Write& write : step.writes) {
    values_[write.slot] = write.copy ? read(*write.copy)
                          : write.result == 0
                              ? value
                              : terms_->make({Function::result, write.result}, value);
  }
}

}  // namespace loopfold::plugin::check
