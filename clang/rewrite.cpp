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
    : backup_(loop), check_(loop, overlaps_in(source)) {}

Fault Rewrite::settle() {
  Fault fault = check_.fault();
  if (fault) {
    backup_.restore();
  }
  return fault;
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
