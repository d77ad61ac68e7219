#include "source_loop.hpp"

#include "flags.hpp"
#include "obstacles.hpp"

namespace loopfold::plugin {
namespace {

bool declares_scope(const BasicBlock* block) {
  return any_of(*block, [](const Instruction& one) { return isa<NoAliasScopeDeclInst>(one); });
}

bool touches_memory(const MachineInstr& instruction) {
  return instruction.mayLoadOrStore() && !instruction.isDereferenceableInvariantLoad();
}

// Alias analysis gives up on a pointer that has passed through several PHIs.
bool in_different_objects(const Value* one, const Value* other) {
  SmallVector<const Value*, 4> these;
  SmallVector<const Value*, 4> those;
  getUnderlyingObjects(one, these);
  getUnderlyingObjects(other, those);
  return all_of(these, [&](const Value* first) {
    return all_of(those, [&](const Value* second) {
      return first != second && ((isIdentifiedObject(first) && isIdentifiedObject(second)) ||
                                 (isa<Argument>(first) && isIdentifiedFunctionLocal(second)) ||
                                 (isa<Argument>(second) && isIdentifiedFunctionLocal(first)));
    });
  });
}

// Drops each arc that two others imply. Those two span fewer instructions than it does, so no arc
// is ever dropped on the strength of itself.
void drop_implied(std::vector<Arc>& arcs, size_t instructions) {
  std::vector<SmallVector<Arc>> leaving(instructions);
  DenseMap<std::pair<int, int>, const Arc*> between;
  const std::vector<Arc> all = arcs;
  for (const Arc& arc : all) {
    leaving[arc.from].push_back(arc);
    between[{arc.from, arc.to}] = &arc;
  }
  erase_if(arcs, [&](const Arc& arc) {
    return any_of(leaving[arc.from], [&](const Arc& first) {
      const Arc* second = between.lookup({first.to, arc.to});
      return second != nullptr && first.distance + second->distance <= arc.distance &&
             first.latency + second->latency >= arc.latency;
    });
  });
}

}  // namespace

struct SourceLoop::Address {
  const SCEV* pointer;
  int64_t offset;
  int64_t size;
  std::optional<int64_t> step;  // From one iteration to the next.
};

struct SourceLoop::Touch {
  int position;
  const MachineInstr* instruction;
  std::optional<Address> address;
};

SourceLoop::SourceLoop(MachineLoop& loop, SourceAnalyses& analyses)
    : function_(*loop.getHeader()->getParent()),
      block_(*loop.getHeader()),
      analyses_(analyses),
      instructions_(instructions_of(block_)) {
  const BasicBlock* source = block_.getBasicBlock();
  loop_ = source == nullptr ? nullptr : analyses.loops.getLoopFor(source);
  if (loop_ == nullptr) {
    return;
  }
  // Instruction selection makes loops of its own inside one block, as for an atomic operation.
  const auto is_from_source = [&](const MachineBasicBlock* other) {
    return other != &block_ && other->getBasicBlock() == source;
  };
  same_iterations_ = loop_->getNumBlocks() == 1 && loop.getNumBlocks() == 1 &&
                     none_of(block_.predecessors(), is_from_source);
  scopes_last_ = none_of(loop_->blocks(), declares_scope);
}

Pragma SourceLoop::pragma() const {
  if (loop_ == nullptr) {
    return {};
  }
  return {findOptionMDForLoop(loop_, "llvm.loop.pipeline.disable") != nullptr,
          getIntLoopAttribute(loop_, "llvm.loop.pipeline.initiationinterval")};
}

std::optional<int> SourceLoop::max_trip_count() const {
  constexpr int64_t as_good_as_unknown = 1 << 16;
  int64_t most = as_good_as_unknown;
  if (is_hardware_loop(block_) && counter_setup(block_)->getOperand(1).isImm()) {
    most = std::max<int64_t>(counter_setup(block_)->getOperand(1).getImm(), 1);
  } else if (loop_ != nullptr && loop_->isInnermost()) {
    most = analyses_.evolution.getSmallConstantMaxTripCount(loop_);
  }
  return most > 0 && most < as_good_as_unknown ? std::optional<int>(most) : std::nullopt;
}

std::optional<SourceLoop::Address> SourceLoop::address_of(const MachineInstr& instruction) const {
  if (!same_iterations_ || !instruction.hasOneMemOperand()) {
    return std::nullopt;
  }
  const MachineMemOperand& access = **instruction.memoperands_begin();
  if (access.getValue() == nullptr || !access.getSize().hasValue() ||
      access.getSize().isScalable()) {
    return std::nullopt;
  }
  ScalarEvolution& evolution = analyses_.evolution;
  Address address{evolution.getSCEV(const_cast<Value*>(access.getValue())), access.getOffset(),
                  static_cast<int64_t>(access.getSize().getValue().getFixedValue())};
  const auto* moving = dyn_cast<SCEVAddRecExpr>(address.pointer);
  if (evolution.isLoopInvariant(address.pointer, loop_)) {
    address.step = 0;
  } else if (moving != nullptr && moving->getLoop() == loop_) {
    const auto* step = dyn_cast<SCEVConstant>(moving->getStepRecurrence(evolution));
    // Small enough that a few steps cannot wrap round the address space.
    if (step != nullptr && step->getAPInt().isSignedIntN(24)) {
      address.step = step->getAPInt().getSExtValue();
    }
  }
  return address;
}

AAMDNodes SourceLoop::lasting_tags(const MachineMemOperand& access) const {
  AAMDNodes tags = access.getAAInfo();
  if (!scopes_last_) {
    tags.Scope = tags.NoAlias = nullptr;
  }
  return tags;
}

bool SourceLoop::never_meet(const MachineInstr& one, const MachineInstr& other,
                            BatchAAResults& aliases) const {
  for (const MachineMemOperand* first : one.memoperands()) {
    for (const MachineMemOperand* second : other.memoperands()) {
      if (first->getValue() == nullptr || second->getValue() == nullptr ||
          !(in_different_objects(first->getValue(), second->getValue()) ||
            aliases.isNoAlias(
                MemoryLocation::getBeforeOrAfter(first->getValue(), lasting_tags(*first)),
                MemoryLocation::getBeforeOrAfter(second->getValue(), lasting_tags(*second))))) {
        return false;
      }
    }
  }
  return true;
}

const std::vector<Arc>& SourceLoop::overlaps() const {
  if (!overlaps_) {
    overlaps_ = find_overlaps();
  }
  return *overlaps_;
}

std::vector<Arc> SourceLoop::memory_arcs() const {
  std::vector<Arc> arcs = overlaps();
  erase_if(arcs, [](const Arc& arc) { return arc.distance > most_stages; });
  drop_implied(arcs, instructions_.size());
  return arcs;
}

void SourceLoop::order(const Touch& early, const Touch& late, BatchAAResults& aliases,
                       std::vector<Arc>& arcs) const {
  // This includes any access that lacks a description.
  const bool ordered =
      early.instruction->hasOrderedMemoryRef() || late.instruction->hasOrderedMemoryRef();
  if (!ordered && ((!early.instruction->mayStore() && !late.instruction->mayStore()) ||
                   never_meet(*early.instruction, *late.instruction, aliases))) {
    return;
  }
  std::optional<APInt> apart;
  if (!ordered && early.address && late.address &&
      early.address->pointer->getType() == late.address->pointer->getType()) {
    apart = analyses_.evolution.computeConstantDifference(late.address->pointer,
                                                          early.address->pointer);
  }
  // Whether `late`, that many iterations on, may touch what `early` does.
  const auto may_meet = [&](int iterations) {
    if (!apart || !apart->isSignedIntN(30) || (iterations != 0 && !late.address->step)) {
      return ordered || iterations != 0 ||
             early.instruction->mayAlias(&analyses_.aliases, *late.instruction, true);
    }
    const int64_t gap = apart->getSExtValue() + late.address->offset - early.address->offset +
                        (iterations * late.address->step.value_or(0));
    return -late.address->size < gap && gap < early.address->size;
  };
  // The arc of the least distance implies the others. Beyond the most stages, any two may meet.
  const auto add_first = [&](const Touch& from, const Touch& to, int distance, int direction) {
    while (distance <= most_stages && !may_meet(direction * distance)) {
      ++distance;
    }
    const int latency = from.instruction->mayStore() && to.instruction->mayLoad() ? 1 : 0;
    arcs.push_back({ArcKind::memory, from.position, to.position, latency, distance});
  };
  add_first(early, late, 0, 1);
  add_first(late, early, 1, -1);
}

std::vector<Arc> SourceLoop::find_overlaps() const {
  BatchAAResults aliases(analyses_.aliases);
  aliases.enableCrossIterationMode();
  std::vector<Touch> touches;
  std::vector<Arc> arcs;
  for (const auto& [position, instruction] : enumerate(instructions_)) {
    if (touches_memory(*instruction)) {
      const Touch late{static_cast<int>(position), instruction, address_of(*instruction)};
      for (const Touch& early : touches) {
        order(early, late, aliases, arcs);
      }
      touches.push_back(late);
    }
  }
  return arcs;
}

MachineMemOperand* SourceLoop::in_any_iteration(MachineMemOperand* access) const {
  if (access->getValue() == nullptr || !access->isUnordered() || access->isAtomic()) {
    return access;
  }
  SmallVector<const Value*, 2> objects;
  getUnderlyingObjects(access->getValue(), objects);
  if (objects.size() == 1 &&
      (!isa<Instruction>(objects[0]) || (loop_ != nullptr && loop_->isLoopInvariant(objects[0])))) {
    return function_.getMachineMemOperand(MachinePointerInfo(objects[0]), access->getFlags(),
                                          LocationSize::beforeOrAfterPointer(), access->getAlign(),
                                          lasting_tags(*access));
  }
  return function_.getMachineMemOperand(MachinePointerInfo(access->getAddrSpace()),
                                        access->getFlags(), access->getMemoryType(),
                                        access->getAlign());
}

}  // namespace loopfold::plugin
