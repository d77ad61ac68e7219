#include "check/check.hpp"

namespace loopfold::plugin::check {
namespace {

// The name under which -ftime-trace shows the check's time.
constexpr StringLiteral timer = "loopfold check";

}  // namespace

LoopCheck::LoopCheck(MachineBasicBlock& loop, ArrayRef<Overlap> overlaps)
    : translator_(loop, terms_), surroundings_(loop) {
  const TimeTraceScope time(timer);
  if (!surroundings_.are_plain()) {
    return;
  }
  mark_effects(loop);
  effects_ = effects_of(loop, overlaps);
  loop_ = translator_.translate(loop);
  if (loop_ && loop_->test->kind == Test::Kind::counter) {
    if (const MachineInstr* setup = counter_for(&loop, surroundings_.before())) {
      trip_count_ = translator_.read_of(setup->getOperand(1));
    }
  }
  find_later_uses(loop);
}

void LoopCheck::find_later_uses(const MachineBasicBlock& loop) {
  const MachineRegisterInfo& registers = loop.getParent()->getRegInfo();
  const auto is_on_exit_edge = [&](const MachineOperand& use) {
    const MachineInstr& user = *use.getParent();
    return user.isPHI() && user.getOperand(use.getOperandNo() + 1).getMBB() == &loop;
  };
  for (const MachineInstr& phi : surroundings_.exit().phis()) {
    for (const MachineOperand& use : make_filter_range(phi.all_uses(), is_on_exit_edge)) {
      later_uses_.push_back({&phi, std::nullopt, translator_.read_of(use)});
    }
  }
  for (const MachineInstr& instruction : loop) {
    for (const MachineOperand& result : instruction.all_defs()) {
      if (!result.getReg().isVirtual()) {
        continue;
      }
      for (const MachineOperand& use : registers.use_nodbg_operands(result.getReg())) {
        if (use.getParent()->getParent() != &loop && !is_on_exit_edge(use)) {
          later_uses_.push_back({use.getParent(), use.getOperandNo(), translator_.read_of(use)});
        }
      }
    }
  }
}

// Nothing if one of the exit's PHIs has no value for some way out.
std::optional<std::vector<LiveOut>> LoopCheck::live_outs(ArrayRef<MachineBasicBlock*> region) {
  const MachineBasicBlock& exit = surroundings_.exit();
  std::vector<LiveOut> found;
  for (const auto& [user, operand, original] : later_uses_) {
    if (operand) {
      found.push_back({original, translator_.read_of(user->getOperand(*operand))});
      continue;
    }
    SmallVector<const MachineBasicBlock*, 4> sources;
    for (const MachineOperand& use : user->all_uses()) {
      sources.push_back(user->getOperand(use.getOperandNo() + 1).getMBB());
      if (is_contained(region, sources.back())) {
        found.push_back({original, translator_.read_of(use), sources.back()});
      }
    }
    if (!std::ranges::is_permutation(sources, exit.predecessors())) {
      return std::nullopt;
    }
  }
  SmallVector<int> physical(translator_.reserved());
  for (const auto& live : exit.liveins()) {
    append_range(physical, translator_.slots_of(live.PhysReg));
  }
  for (const int slot : physical) {
    found.push_back({{slot}, {slot}});
  }
  return found;
}

std::optional<std::string> LoopCheck::compare(ArrayRef<MachineBasicBlock*> region) {
  if (!surroundings_.are_plain() ||
      (loop_ && loop_->test->kind == Test::Kind::counter && !trip_count_)) {
    return "its entry or its exit cannot be followed";
  }
  if (!loop_) {
    return translator_.why();
  }
  const MachineBasicBlock* entry = surroundings_.entry(region);
  if (entry == nullptr) {
    return "a way into the loop misses its beginning";
  }
  DenseMap<const MachineBasicBlock*, Block> blocks;
  for (MachineBasicBlock* block : region) {
    std::optional<Block> code = translator_.translate(*block);
    if (!code) {
      return translator_.why();
    }
    blocks[block] = std::move(*code);
  }
  const std::optional<std::vector<LiveOut>> later = live_outs(region);
  if (!later) {
    return "a PHI after the loop does not match the ways out";
  }
  std::optional<Counter> counter;
  if (const MachineInstr* setup =
          trip_count_ ? counter_for(region, surroundings_.before()) : nullptr) {
    counter = {translator_.read_of(setup->getOperand(1)), setup->getOperand(0).getMBB()};
  }
  return first_difference({.terms = terms_,
                           .start = State(translator_, terms_),
                           .before = &surroundings_.before(),
                           .exit = &surroundings_.exit(),
                           .loop = *loop_,
                           .effects = effects_,
                           .trip_count = trip_count_,
                           .entry = entry,
                           .blocks = blocks,
                           .counter = counter,
                           .live_outs = *later});
}

std::optional<std::string> LoopCheck::fault() {
  const TimeTraceScope time(timer);
  const std::vector<MachineBasicBlock*> region = surroundings_.region();
  std::optional<std::string> found = compare(region);
  copies_.resize(effects_.size());
  for (MachineBasicBlock* block : region) {
    for (MachineInstr& instruction : *block) {
      if (const int position = remove_mark(instruction); position != none) {
        copies_[position].push_back(&instruction);
      }
    }
  }
  return found;
}

}  // namespace loopfold::plugin::check
