#include "solver/engines/packing/shortening.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <utility>

#include "solver/core/tuning.hpp"

namespace loopfold::packing {

Shortening::Shortening(const Loop& loop, const Demands& demands, const Schedule& start,
                       std::uint64_t seed)
    : loop_(loop),
      ii_(start.ii),
      random_(seed),
      members_(ii_),
      offset_(ii_),
      in_slot_(ii_),
      inward_(loop.size() + 1),
      outward_(loop.size() + 1),
      demands_(demands),
      excess_(ii_, Amounts{} - demands.capacity) {
  std::iota(offset_.begin(), offset_.end(), 0);
  std::iota(in_slot_.begin(), in_slot_.end(), 0);
  for (int node = 0; node <= loop.size(); ++node) {
    const Time own = node < loop.size() ? start.starts[node] : 0;
    const bool is_packed = node < loop.size() && demands.of[node] != Amounts{};
    group_of_.push_back(is_packed ? static_cast<int>(own % ii_) : count(members_));
    if (!is_packed) {
      members_.emplace_back();
      offset_.push_back(0);
    } else {
      excess_[group_of_.back()] = excess_[group_of_.back()] + demands.of[node];
    }
    members_[group_of_.back()].push_back(node);
    base_.push_back(own - offset_[group_of_.back()]);
  }
  const std::vector<Operation>& operations = loop.problem.operations;
  std::vector<bool> may_be_first(loop.size(), true);
  std::vector<bool> may_be_last(loop.size(), true);
  for (const Dependence& arc : loop.problem.dependences) {
    if (const Time least = lag(arc, ii_); arc.from != arc.to && least > -breakout::boundless) {
      add_rule({arc.from, arc.to, least});
      may_be_first[arc.to] = may_be_first[arc.to] && least <= 0;
      may_be_last[arc.from] =
          may_be_last[arc.from] &&
          (least <= 0 || least + operations[arc.to].duration < operations[arc.from].duration);
    }
  }
  for (int op = 0; op < loop.size(); ++op) {
    if (may_be_first[op]) {
      add_rule({origin(), op, 0});
    }
  }
  first_length_rule_ = count(rules_);
  for (int op = 0; op < loop.size(); ++op) {
    if (may_be_last[op]) {
      add_rule({op, origin(), -breakout::boundless});
    }
  }
  work_ = 60 * std::int64_t{count(rules_) + loop.size()};
}

void Shortening::add_rule(const Rule& rule) {
  outward_[rule.from].push_back({count(rules_), rule.to});
  inward_[rule.to].push_back({count(rules_), rule.from});
  rules_.push_back(rule);
  penalties_.add(1, 0, 1);
}

void Shortening::update(int rule) {
  const auto& [from, to, least] = rules_[rule];
  penalties_.take(rule, penalties_[rule].room - (time(to) - time(from) - least));
}

void Shortening::update_group(int group) {
  for (const int op : members_[group]) {
    std::ranges::for_each(inward_[op], [&](const Link& link) { update(link.rule); });
    std::ranges::for_each(outward_[op], [&](const Link& link) { update(link.rule); });
    work_ += count(inward_[op]) + count(outward_[op]);
  }
}

// To break a rule at all costs much, since a miss by one cycle can take a whole stage to mend.
std::int64_t Shortening::price(int op, Time start) const {
  std::int64_t total = 0;
  const auto add = [&, fee = ii_ * tuning::shortening_fee_percent / 100](int rule, Time missed) {
    total += missed > 0 ? penalties_[rule].weight * (missed + fee) : 0;
  };
  for (const auto& [rule, other] : inward_[op]) {
    add(rule, time(other) + rules_[rule].lag - start);
  }
  for (const auto& [rule, other] : outward_[op]) {
    add(rule, start + rules_[rule].lag - time(other));
  }
  return total;
}

void Shortening::consider(int op, Time shift) {
  const std::vector<int>& members = members_[group_of_[op]];
  const Time ahead = floor_mod(shift, ii_);
  std::int64_t change = 0;
  saved_.clear();
  for (const int member : members) {
    const Time now = time(member);
    std::pair best{price(member, now + (member == op ? shift : ahead)),
                   member == op ? shift : ahead};
    if (member != op && ahead > 0) {
      const std::int64_t back = price(member, now + ahead - ii_);
      best = back < best.first + (2 * ahead > ii_ ? 1 : 0) ? std::pair(back, ahead - ii_) : best;
    }
    change += best.first - price(member, now);
    saved_.push_back(base_[member]);
    base_[member] += best.second;
    work_ += 4 + 2 * (count(inward_[member]) + count(outward_[member]));
  }
  for (int index = 0; index < count(members); ++index) {
    std::swap(base_[members[index]], saved_[index]);
  }
  ties_ = change < best_.price ? 1 : ties_ + (change == best_.price ? 1 : 0);
  if (change <= best_.price && random_.pick(ties_) == 0) {
    best_.op = op;
    best_.shift = shift;
    best_.price = change;
    best_.bases.swap(saved_);
  }
}

void Shortening::make_move() {
  const int group = group_of_[best_.op];
  const Time ahead = floor_mod(best_.shift, ii_);
  const auto steps = static_cast<int>(group < ii_ ? std::min(ahead, ii_ - ahead) : 0);
  const int way = 2 * ahead <= ii_ ? 1 : -1;
  for (int index = 0; index < count(best_.bases); ++index) {
    base_[members_[group][index]] = best_.bases[index] - way * steps;
  }
  auto slot = static_cast<int>(floor_mod(offset_[group], ii_));
  for (int step = 0; step < steps; ++step) {
    const int next =
        slot + way == ii_ ? 0 : slot + way + (slot + way < 0 ? static_cast<int>(ii_) : 0);
    assert(in_slot_[slot] == group);
    offset_[in_slot_[next]] -= way;
    std::swap(in_slot_[std::exchange(slot, next)], in_slot_[next]);
  }
  offset_[group] += way * steps;
  update_group(group);
  work_ += 20 + steps / 2;
}

std::pair<std::int64_t, Time> Shortening::best_start(int op, int group) const {
  const Time later = time(op) + floor_mod(offset_[group] - time(op), ii_);
  return std::min(std::pair(price(op, later), later),
                  std::pair(price(op, later - ii_), later - ii_));
}

void Shortening::transfer(int op, int group, Time start) {
  const int home = std::exchange(group_of_[op], group);
  std::erase(members_[home], op);
  members_[group].push_back(op);
  excess_[home] = excess_[home] - demands_.of[op];
  excess_[group] = excess_[group] + demands_.of[op];
  base_[op] = start - offset_[group];
}

bool Shortening::exchange(int op) {
  const int home = group_of_[op];
  if (home >= ii_) {
    return false;
  }
  struct {
    std::int64_t price = 0;
    int group = -1;
    int partner = -1;
  } best;
  const std::int64_t present = price(op, time(op));
  const Amounts without = excess_[home] - demands_.of[op];
  const auto seen = std::min<Time>(ii_, tuning::bins_per_round);
  for (int step = 0, group = random_.pick(static_cast<int>(ii_)); step < seen; ++step) {
    group = group + 1 == ii_ ? 0 : group + 1;
    const Amounts with = excess_[group] + demands_.of[op];
    const auto weigh = [&](int partner, const Amounts& back) {
      if (overload(with - back) > 0 || overload(without + back) > 0 || group == home) {
        return;
      }
      const std::int64_t change =
          best_start(op, group).first - present +
          (partner < 0 ? 0 : best_start(partner, home).first - price(partner, time(partner)));
      work_ += 40;
      if (change <= best.price) {
        best = {change, group, partner};
      }
    };
    weigh(-1, {});
    for (const int partner : members_[group]) {
      weigh(partner, demands_.of[partner]);
    }
    work_ += 1 + count(members_[group]);
  }
  if (best.group < 0) {
    return false;
  }
  transfer(op, best.group, best_start(op, best.group).second);
  if (best.partner >= 0) {
    transfer(best.partner, home, best_start(best.partner, home).second);
  }
  assert(overload(excess_[home]) + overload(excess_[best.group]) == 0);
  update_group(home);
  update_group(best.group);
  return true;
}

// Moves that cost nothing make room, which the next conflict needs.
void Shortening::drift() {
  const int op = random_.pick(loop_.size());
  if (random_.percent(tuning::drifting_exchange_percent) && exchange(op)) {
    return;
  }
  for (const int way : {-1, 1}) {
    consider(op, way * random_.between(1, 1 + (ii_ >> random_.pick(3))));
  }
}

void Shortening::mend(int rule) {
  update(rule);
  const Time missed = -penalties_[rule].room;
  if (missed <= 0) {
    return;
  }
  const auto [from, to, least] = rules_[rule];
  for (const auto& [op, way] : {std::pair(from, -1), std::pair(to, 1)}) {
    // Just far enough; by whole stages; and then a random way further.
    for (int draw = 0; draw < tuning::shortening_draws && op != origin(); ++draw) {
      const Time spare = draw == 1 ? floor_mod(-missed, ii_)
                                   : random_.between(0, ii_ >> (draw % 2 * random_.pick(4)));
      consider(op, way * (missed + (draw == 0 ? 0 : spare)));
    }
  }
  if (best_.price >= 0) {
    penalties_.raise(rule);
    if (random_.percent(tuning::exchange_percent) && exchange(random_.percent(50) ? from : to)) {
      best_.price = infinity;
    }
  }
}

std::optional<Schedule> Shortening::run(Time length, Budget& budget) {
  for (int rule = first_length_rule_; rule < count(rules_); ++rule) {
    rules_[rule].lag = loop_.problem.operations[rules_[rule].from].duration - length;
    update(rule);
  }
  while (budget.spend(std::exchange(work_, 10))) {
    if (penalties_.broken().empty() ||
        ++rounds_ % (tuning::shortening_review_rounds * count(rules_) / 100 + 1) == 0) {
      for (int rule = 0; rule < count(rules_); ++rule) {
        update(rule);
      }
      work_ += 2 * count(rules_);
    }
    if (penalties_.broken().empty()) {
      Schedule found{ii_, {}, std::vector<int>(loop_.size())};
      for (int op = 0; op < loop_.size(); ++op) {
        found.starts.push_back(time(op));
      }
      return found;
    }
    best_.price = infinity;
    if (random_.percent(tuning::drift_percent)) {
      drift();
    } else {
      mend(penalties_.broken()[random_.pick(count(penalties_.broken()))]);
    }
    if (best_.price <= 0) {
      make_move();
    }
    if (rounds_ % (tuning::shortening_fading_rounds * loop_.size()) == 0) {
      penalties_.fade(tuning::kept_percent);
    }
  }
  return std::nullopt;
}

}  // namespace loopfold::packing
