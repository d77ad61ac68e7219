#include "solver/engines/reordering/issuer.hpp"

#include <cassert>
#include <ranges>

namespace loopfold::reordering {

Issuer::Issuer(const Code& code, const std::vector<int>& copies)
    : code_(&code),
      loads_(static_cast<std::size_t>(code.table_cycles) * code.words_per_cycle),
      saved_loads_(loads_),
      overwritten_(copies.size()) {
  for (const int copy : copies) {
    latest_.push_back({-code.longest_reach - Time{1}, 0, copy});
  }
}

inline void Issuer::advance(Time cycle) {
  for (const Time end = std::min(cycle, clock_.cycle + code_->table_cycles); clock_.cycle < end;
       ++clock_.cycle) {
    load(0) = 0;
    for (int word = 1; word < code_->words_per_cycle; ++word) {
      load(word) = 0;
    }
  }
  clock_.cycle = cycle;
  clock_.next_slot = 0;
}

inline int Issuer::free_mode(const Node& node) {
  int index = 0;
  for (const Mode& mode : node.modes) {
    std::uint64_t overloads = 0;
    for (const Claim& claim : mode.claims) {
      overloads |= (load(claim.cell) + claim.biased) & claim.guards;
    }
    if (overloads == 0) {
      return index;
    }
    ++index;
  }
  return -1;
}

inline void Issuer::take(const Step& step, const Node& node) {
  for (const Claim& claim : node.modes[step.mode].claims) {
    load(claim.cell) += claim.amounts;
  }
  Latest& latest = latest_[step.node];
  latest = {clock_.cycle, step.slot, latest.copy + 1};
  clock_.next_slot = step.slot + node.positions;
  clock_.horizon = std::max(clock_.horizon, clock_.cycle + node.reach);
  if (node.has_rare_rules && !node.roles.empty()) {
    history_.push_back({step.node, latest});
  }
}

bool Issuer::issue(Step& step, Time from) {
  const Node& node = code_->nodes[step.node];
  const Time before = clock_.cycle;
  const int copy = latest_[step.node].copy + 1;
  // An older copy than the latest is a whole kernel back, which no latency reaches across.
  for (const Predecessor& arc : node.predecessors) {
    const Latest& source = latest_[arc.from];
    const bool binds = source.copy + arc.distance == copy && arc.forwarded_at == 0;
    from = std::max(from, binds ? source.cycle + arc.latency : 0);
  }
  if (from > clock_.cycle) {
    advance(from);
  }
  const unsigned slots = step.holds_back ? node.slots & (node.slots - 1) : node.slots;
  while (true) {
    const unsigned open = slots >> static_cast<unsigned>(clock_.next_slot);
    step.mode = open == 0 ? -1 : free_mode(node);
    if (step.mode < 0) {
      advance(clock_.cycle + 1);
      continue;
    }
    step.slot = clock_.next_slot + std::countr_zero(open);
    if (!node.has_rare_rules || keeps_rare_rules(step.node, step.slot)) {
      break;
    }
    clock_.next_slot = step.slot + 1;
  }
  step.wait = static_cast<int>(clock_.cycle - before);
  const bool is_in_time =
      !node.has_rare_rules || std::ranges::all_of(node.spacings, [&](const Spacing& spacing) {
        return clock_.cycle - latest_[spacing.from].cycle <= spacing.most;
      });
  assert(overwritten_count_ < count(overwritten_));
  overwritten_[overwritten_count_++] = {step.node, latest_[step.node]};
  take(step, node);
  return is_in_time;
}

void Issuer::replay(const Step& step) {
  if (step.wait > 0) {
    advance(clock_.cycle + step.wait);
  }
  take(step, code_->nodes[step.node]);
  if (count(history_) > 2 * code_->longest_reach * code_->order.width) {
    history_.erase(history_.begin(), history_.begin() + count(history_) / 2);
  }
}

bool Issuer::keeps_rare_rules(int node, int slot) const {
  const Node& own = code_->nodes[node];
  for (const Predecessor& arc : own.predecessors) {
    const Latest& source = latest_[arc.from];
    const Time cycles = clock_.cycle - source.cycle;
    if (cycles < arc.latency && source.copy + arc.distance == latest_[node].copy + 1 &&
        cycles * code_->order.width + slot - source.slot != arc.forwarded_at) {
      return false;
    }
  }
  for (const Spacing& spacing : own.spacings) {
    if (clock_.cycle - latest_[spacing.from].cycle < spacing.least) {
      return false;
    }
  }
  return std::ranges::none_of(own.roles, [&](HazardRole role) {
    return role.follower >= 0 && completes_hazard(node, slot, role);
  });
}

bool Issuer::completes_hazard(int node, int slot, HazardRole role) const {
  const Hazard& hazard = code_->order.problem.hazards[role.hazard];
  const auto time_of = [&](const Issued& one) {
    return hazard.unit == GapUnit::cycles ? one.time.cycle
                                          : one.time.cycle * code_->order.width + one.time.slot;
  };
  const auto plays = [&](const Issued& one, int follower) {
    return std::ranges::count(code_->nodes[one.node].roles, HazardRole{role.hazard, follower}) > 0;
  };
  const Issued now{node, {clock_.cycle, slot, 0}};
  for (auto opener = history_.end(); opener != history_.begin();) {
    if (time_of(now) - time_of(*--opener) > hazard.followed_by[role.follower].max_gap) {
      break;
    }
    bool occurs = plays(*opener, -1);
    for (int follower = 0; occurs && follower < count(hazard.followed_by); ++follower) {
      const auto follows = [&](const Issued& one) {
        const Time gap = time_of(one) - time_of(*opener);
        return gap >= hazard.followed_by[follower].min_gap &&
               gap <= hazard.followed_by[follower].max_gap && plays(one, follower);
      };
      occurs = follows(now) || std::any_of(opener + 1, history_.end(), follows);
    }
    if (occurs) {
      return true;
    }
  }
  return false;
}

void Issuer::drain() { advance(clock_.cycle + code_->longest_reach); }

void Issuer::begin_trial() {
  saved_clock_ = clock_;
  for (int cell = 0; cell < count(loads_); ++cell) {
    saved_loads_[cell] = loads_[cell];
  }
  saved_history_ = count(history_);
  overwritten_count_ = 0;
}

void Issuer::undo_trial() {
  clock_ = saved_clock_;
  loads_.swap(saved_loads_);
  history_.resize(saved_history_);
  for (; overwritten_count_ > 0; --overwritten_count_) {
    const auto& [node, time] = overwritten_[overwritten_count_ - 1];
    latest_[node] = time;
  }
}

}  // namespace loopfold::reordering
