#include "rewrite.hpp"

#include "expand/expander.hpp"

namespace loopfold::plugin {
namespace {

std::vector<check::Overlap> overlaps_in(const SourceLoop& source) {
  std::vector<check::Overlap> overlaps;
  for (const Arc& arc : source.overlaps()) {
    overlaps.push_back({arc.from, arc.to, arc.distance});
  }
  return overlaps;
}

}  // namespace

Rewrite::Rewrite(MachineBasicBlock& loop, const SourceLoop& source)
    : source_(source), backup_(loop), check_(loop, overlaps_in(source)) {}

Fault Rewrite::settle() {
  Fault fault = check_.fault();
  if (fault) {
    backup_.restore();
  }
  return fault;
}

void Rewrite::correct_descriptions(int stages, AAResults& aliases) const {
  const auto widen = [&](MachineInstr& instruction) {
    SmallVector<MachineMemOperand*, 2> accesses(instruction.memoperands());
    for (MachineMemOperand*& access : accesses) {
      access = source_.in_any_iteration(access);
    }
    instruction.setMemRefs(*instruction.getMF(), accesses);
  };
  for (const Arc& overlap : source_.overlaps()) {
    if (overlap.distance >= stages) {
      continue;
    }
    for (MachineInstr* first : check_.copies_of(overlap.from)) {
      for (MachineInstr* second : check_.copies_of(overlap.to)) {
        if (first->getParent() == second->getParent() &&
            (first->mayStore() || second->mayStore()) &&
            !first->mayAlias(&aliases, *second, /*UseTBAA=*/true)) {
          widen(*first);
          widen(*second);
        }
      }
    }
  }
}

Fault pipeline(const Kernel& kernel, MachineBasicBlock& loop, const SourceLoop& source,
               PinnedKernels& pinned) {
  Rewrite rewrite(loop, source);
  const std::vector<MachineInstr*> moves = expand(kernel, loop);
  if (Fault fault = rewrite.settle()) {
    return fault;
  }
  for (MachineInstr* move : moves) {
    pin_copy(*move);
  }
  pinned.blocks.insert(&loop);
  return std::nullopt;
}

}  // namespace loopfold::plugin
