#include "solver/engines/positions/cycle_rules.hpp"

#include <algorithm>
#include <utility>

#include "solver/core/tuning.hpp"

namespace loopfold::issue {
namespace {

void append_once(std::vector<int>& list, int entry) {
  if (list.empty() || list.back() != entry) {
    list.push_back(entry);
  }
}

}  // namespace

template <typename Visit>
void CycleRules::visit_uses(int op, int mode, Time start, const Visit& visit) const {
  for (const Use& use : footprints_.of(op, footprints_.modes(op) > 1 ? mode : 0)) {
    const int row = first_unit_rule_ + use.resource * static_cast<int>(ii_);
    auto slot = static_cast<int>(floor_mod(start + use.offset, ii_));
    for (Time step = 0; step < use.cycles; ++step, slot = slot + 1 == ii_ ? 0 : slot + 1) {
      visit(row + slot, use.amount);
    }
  }
}

CycleRules::CycleRules(const Order& order, const Relaxation& relaxation, const Problem& units,
                       breakout::State& state)
    : order_(order),
      state_(state),
      penalties_(state.penalties()),
      ii_(state.ii() / order.width),
      allowed_(order, ii_),
      footprints_(units, ii_),
      operation_of_(order.size()),
      pairs_of_(order.size()),
      patterns_of_(order.size()),
      holders_(units.resources.size()),
      first_unit_rule_(penalties_.size()) {
  for (int op = 0; op < order.size(); ++op) {
    operation_of_[node_of(op)] = op;
    positions_.push_back(state.place(node_of(op)).start);
    for (int mode = 0; mode < footprints_.modes(op); ++mode) {
      for (const Use& use : footprints_.of(op, mode)) {
        append_once(holders_[use.resource], op);
      }
    }
  }
  for (const Dependence& arc : order.dependences) {
    // The state knows the least gap, which says all unless it depends on the slots.
    const bool is_exact =
        !arc.forwarded_at && order.slots[arc.from].size() + order.slots[arc.to].size() == 2;
    if (arc.latency != 0 && !is_exact && arc.from != arc.to) {
      add_pair({arc.from, arc.to, &arc});
    }
  }
  for (const Hazard* hazard : relaxation.open_hazards) {
    add_hazard(*hazard);
  }
  for (const Resource& resource : units.resources) {
    penalties_.add(static_cast<int>(ii_), resource.capacity, tuning::resource_weight);
  }
  first_pair_rule_ = penalties_.add(count(pairs_), 0, tuning::dependence_weight);
  first_pattern_rule_ = penalties_.add(count(patterns_), 0, tuning::resource_weight);
  first_position_rule_ = penalties_.add(order.size(), 0, tuning::position_weight);
  overlap_rule_ = penalties_.add(1, overlap_limit_, tuning::overlap_weight);
  for (int node = 0; node < order.size(); ++node) {
    CycleRules::hold(node, 1);
  }
}

void CycleRules::add_pair(const Pair& pair) {
  pairs_of_[pair.from].push_back(count(pairs_));
  append_once(pairs_of_[pair.to], count(pairs_));
  pairs_.push_back(pair);
}

void CycleRules::add_hazard(const Hazard& hazard) {
  const bool is_pattern = !order_.is_pairwise(hazard);
  for (const int opener : hazard.operations) {
    if (is_pattern) {
      append_once(patterns_of_[opener], count(patterns_));
    } else {
      for (const int op : hazard.followed_by.front().operations) {
        add_pair({opener, op, nullptr, &hazard.followed_by.front()});
      }
    }
  }
  if (is_pattern) {
    for (const Follower& follower : hazard.followed_by) {
      for (const int op : follower.operations) {
        append_once(patterns_of_[op], count(patterns_));
      }
    }
    patterns_.push_back(&hazard);
  }
}

void CycleRules::limit_overlap(std::int64_t limit) {
  penalties_.take(overlap_rule_, std::exchange(overlap_limit_, limit) - limit);
}

bool CycleRules::is_broken(const Pair& pair) const {
  const Time gap = positions_[pair.to] - positions_[pair.from];
  if (pair.follower != nullptr) {
    return is_within(*pair.follower, gap, state_.ii());
  }
  const Dependence& arc = *pair.dependence;
  return cycle(pair.to) - cycle(pair.from) < lag(arc, ii_) &&
         arc.forwarded_at != gap + arc.distance * state_.ii();
}

std::vector<int> CycleRules::occurrence(const Hazard& pattern) const {
  const bool in_cycles = pattern.unit == GapUnit::cycles;
  const auto time = [&](int op) { return in_cycles ? cycle(op) : positions_[op]; };
  std::vector<int> members;
  for (const int opener : pattern.operations) {
    members.clear();
    for (const Follower& follower : pattern.followed_by) {
      const auto found = std::ranges::find_if(follower.operations, [&](int op) {
        return is_within(follower, time(op) - time(opener), in_cycles ? ii_ : state_.ii());
      });
      state_.charge(2 * count(follower.operations));
      if (found == follower.operations.end()) {
        break;
      }
      members.push_back(*found);
    }
    if (members.size() == pattern.followed_by.size()) {
      members.push_back(opener);
      return members;
    }
  }
  return {};
}

std::int64_t CycleRules::settle(int rule, bool is_broken) {
  return penalties_.take(rule, (is_broken ? 1 : 0) + penalties_[rule].room);
}

std::int64_t CycleRules::hold(int node, int sign) {
  const int op = operation_of_[node];
  positions_[op] = state_.place(node).start;
  std::int64_t price = 0;
  visit_uses(op, state_.place(node).mode, cycle(op),
             [&](int rule, std::int64_t amount) { price += penalties_.take(rule, sign * amount); });
  if (is_away(order_.problem.operations[op], cycle(op), ii_)) {
    price += penalties_.take(overlap_rule_, sign);
  }
  if (sign > 0) {
    for (const int pair : pairs_of_[op]) {
      price += settle(first_pair_rule_ + pair, is_broken(pairs_[pair]));
    }
    for (const int pattern : patterns_of_[op]) {
      price += settle(first_pattern_rule_ + pattern, !occurrence(*patterns_[pattern]).empty());
    }
    price += settle(first_position_rule_ + op, !allowed_.admit(op, positions_[op]));
  }
  state_.charge(8 + 3 * count(pairs_of_[op]));
  return price;
}

void CycleRules::borrow(int node, int sign) {
  const int op = operation_of_[node];
  visit_uses(op, state_.place(node).mode, cycle(op),
             [&](int rule, std::int64_t amount) { penalties_.borrow(rule, sign * amount); });
  if (is_away(order_.problem.operations[op], cycle(op), ii_)) {
    penalties_.borrow(overlap_rule_, sign);
  }
}

// Each pair forbids a few runs of positions.
void CycleRules::price_pair(int op, int index, Time first) {
  const Pair& pair = pairs_[index];
  const Time end = first + count(steps_) - 1;
  const auto forbid = [&, weight = penalties_[first_pair_rule_ + index].weight](Time from, Time to,
                                                                                int sign) {
    steps_[std::clamp(from, first, end) - first] += sign * weight;
    steps_[std::clamp(to, first, end) - first] -= sign * weight;
  };
  const bool follows = pair.to == op;
  const int other = follows ? pair.from : pair.to;
  if (const Follower* follower = pair.follower; follower != nullptr) {
    const Time span = std::min<Time>(follower->max_gap - follower->min_gap + 1, state_.ii());
    const Time from = positions_[other] + (follows ? follower->min_gap : -follower->max_gap);
    for (Time run = first - floor_mod(first - from, state_.ii()); run < end && other != op;
         run += state_.ii()) {
      forbid(run, run + span, 1);
    }
    return;
  }
  const Dependence& arc = *pair.dependence;
  const Time from = follows ? first : (cycle(other) - lag(arc, ii_) + 1) * order_.width;
  const Time to = follows ? (cycle(other) + lag(arc, ii_)) * order_.width : end;
  forbid(from, to, 1);
  if (arc.forwarded_at) {
    const Time gap = *arc.forwarded_at - arc.distance * state_.ii();
    if (const Time spared = positions_[other] + (follows ? gap : -gap);
        from <= spared && spared < to) {
      forbid(spared, spared + 1, -1);
    }
  }
}

void CycleRules::price_patterns(int op, Time first, std::span<std::int64_t> prices) {
  const Time present = positions_[op];
  for (const int pattern : patterns_of_[op]) {
    for (int index = 0; index < count(prices); ++index) {
      positions_[op] = first + index;
      prices[index] += occurrence(*patterns_[pattern]).empty()
                           ? 0
                           : penalties_[first_pattern_rule_ + pattern].weight;
    }
  }
  positions_[op] = present;
}

void CycleRules::price(int node, int mode, Time first, std::span<std::int64_t> prices) {
  const int op = operation_of_[node];
  steps_.assign(prices.size() + 1, 0);
  for (const int pair : pairs_of_[op]) {
    price_pair(op, pair, first);
  }
  price_patterns(op, first, prices);
  const std::int64_t misplaced = penalties_[first_position_rule_ + op].weight;
  const std::int64_t away = penalties_[overlap_rule_].price(1);
  std::int64_t of_pairs = 0;
  auto slot = static_cast<int>(floor_mod(first, order_.width));
  int index = 0;
  for (Time start = floor_div(first, order_.width); index < count(prices); ++start, slot = 0) {
    std::int64_t of_cycle =
        away > 0 && is_away(order_.problem.operations[op], start, ii_) ? away : 0;
    visit_uses(op, mode, start,
               [&](int rule, std::int64_t amount) { of_cycle += penalties_[rule].price(amount); });
    const SlotSet allowed = allowed_.admit_cycle(op, start) ? order_.slots[op] : SlotSet{};
    for (; slot < order_.width && index < count(prices); ++slot, ++index) {
      of_pairs += steps_[index];
      prices[index] += of_cycle + of_pairs + (allowed.has(slot) ? 0 : misplaced);
    }
  }
  state_.charge(4 * count(pairs_of_[op]) + count(prices) / 2 + 3 * count(prices) / order_.width);
}

void CycleRules::list_holders(int rule, std::vector<int>& conflicted) {
  const std::vector<int>& holders = holders_[(rule - first_unit_rule_) / ii_];
  for (const int op : holders) {
    visit_uses(op, state_.place(node_of(op)).mode, cycle(op), [&](int held, std::int64_t) {
      if (held == rule) {
        conflicted.push_back(node_of(op));
      }
    });
  }
  state_.charge(4 * count(holders));
}

void CycleRules::list_conflicted(int rule, std::vector<int>& conflicted) {
  if (rule < first_pair_rule_) {
    list_holders(rule, conflicted);
  } else if (rule < first_pattern_rule_) {
    const Pair& pair = pairs_[rule - first_pair_rule_];
    conflicted.insert(conflicted.end(), {node_of(pair.from), node_of(pair.to)});
  } else if (rule < first_position_rule_) {
    for (const int op : occurrence(*patterns_[rule - first_pattern_rule_])) {
      conflicted.push_back(node_of(op));
    }
  } else if (rule < overlap_rule_) {
    conflicted.push_back(node_of(rule - first_position_rule_));
  } else {
    for (int op = 0; op < order_.size(); ++op) {
      if (is_away(order_.problem.operations[op], cycle(op), ii_)) {
        conflicted.push_back(node_of(op));
      }
    }
    state_.charge(2 * order_.size());
  }
}

void CycleRules::list_rivals(int node, std::vector<int>& conflicted) {
  const int op = operation_of_[node];
  bool has_listed = false;
  visit_uses(op, state_.place(node).mode, cycle(op), [&](int rule, std::int64_t) {
    if (penalties_[rule].room < 0 && !std::exchange(has_listed, true)) {
      list_holders(rule, conflicted);
    }
  });
  for (const int pair : pairs_of_[op]) {
    if (penalties_[first_pair_rule_ + pair].room < 0) {
      conflicted.push_back(node_of(pairs_[pair].from + pairs_[pair].to - op));
    }
  }
}

}  // namespace loopfold::issue
