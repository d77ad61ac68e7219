#include "solver/engines/exact/patterns/partition.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <iterator>
#include <utility>

#include "solver/core/random.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::exact {
namespace {

constexpr std::int64_t slot_price = std::int64_t{1} << 24;

// Among equal partitions, those whose members' windows are centred alike tend to be schedulable.
std::vector<double> pattern_costs(const DistanceMatrix& matrix, const Patterns& patterns,
                                  std::uint64_t seed) {
  Random random(seed);
  std::vector<double> misfits;
  for (const auto& [first, second] : patterns.pairs) {
    const int one = patterns.tasks[first];
    const int other = patterns.tasks[second];
    const Time apart = std::abs(matrix.least(one, other) - matrix.least(other, one)) / 2;
    const Time ii = matrix.subproblem.ii;
    misfits.push_back(static_cast<double>(std::min(apart, ii)) / static_cast<double>(ii));
  }
  std::vector<double> costs;
  for (int pattern = 0; pattern < patterns.members.size(); ++pattern) {
    double misfit = 0;
    for (const int pair : patterns.pairs_in[pattern]) {
      misfit = std::max(misfit, misfits[pair]);
    }
    costs.push_back(1 + tuning::partition_tie_break * (tuning::partition_misfit_share * misfit +
                                                       1e-7 * random.below(1'000'000)));
  }
  return costs;
}

// A short schedule does not reach every slot.
Time usable_slots(const DistanceMatrix& matrix, const Patterns& patterns) {
  Time first = infinity;
  Time last = -infinity;
  for (const int task : patterns.tasks) {
    first = std::min(first, matrix.earliest(task));
    last = std::max(last, matrix.latest(task));
  }
  return std::clamp<Time>(last - first + 1, 0, matrix.subproblem.ii);
}

}  // namespace

Partition::Partition(search::Solver& solver, const DistanceMatrix& matrix, const Patterns& patterns,
                     PairVariables variables, std::uint64_t seed)
    : solver_(solver),
      trail_(solver.trail()),
      patterns_(patterns),
      variables_(variables),
      slots_(usable_slots(matrix, patterns)),
      with_member_(patterns.members.inverted(count(patterns.tasks))),
      with_pair_(patterns.pairs_in.inverted(variables.size())),
      program_(patterns.members, count(patterns.tasks), pattern_costs(matrix, patterns, seed)),
      is_open_(patterns.members.size(), 1),
      closed_at_(patterns.members.size()),
      blamed_(variables.size()) {}

bool Partition::has_pair(int pattern, int pair) const {
  const std::span<const int> pairs = patterns_.pairs_in[pattern];
  return std::ranges::find(pairs, pair) != pairs.end();
}

void Partition::close(int pattern, int entry) {
  assert(is_open_[pattern] != 0);
  is_open_[pattern] = 0;
  closed_at_[pattern] = count(closed_);
  closed_.push_back({pattern, trail_.level() == 0 ? -1 : entry});
}

void Partition::close_patterns(int pair, bool together) {
  if (!together) {
    for (const int pattern : with_pair_[pair]) {
      if (is_open_[pattern] != 0) {
        close(pattern, head_);
        stale_ = true;
      }
    }
    solver_.charge(count(with_pair_[pair]));
    return;
  }
  for (const int member : {patterns_.pairs[pair].first, patterns_.pairs[pair].second}) {
    for (const int pattern : with_member_[member]) {
      if (is_open_[pattern] != 0 && !has_pair(pattern, pair)) {
        close(pattern, head_);
        stale_ = true;
      }
    }
    solver_.charge(2 * count(with_member_[member]));
  }
}

bool Partition::propagate() {
  for (; head_ < trail_.size(); ++head_) {
    const search::View view = trail_[head_].literal.view();
    if (const int pair = variables_.pair_of(view); pair >= 0) {
      close_patterns(pair, !view.is_negated());
    }
  }
  if (!std::exchange(stale_, false)) {
    return true;
  }
  open_.clear();
  for (int pattern = 0; pattern < count(is_open_); ++pattern) {
    if (is_open_[pattern] != 0) {
      open_.push_back(pattern);
    }
  }
  const double enough = static_cast<double>(slots_) * (1 + 2 * tuning::partition_tie_break) +
                        tuning::partition_surplus;
  solver_.charge(count(is_open_) / 4 + 4 * count(open_) + count(patterns_.pairs) +
                 program_.solve(open_, is_open_, enough, trail_.size()));
  Prices prices = price();
  if (prices.spare < 0) {
    return solver_.fail(reasons_for_bound(prices));
  }
  decide_pairs(std::move(prices));
  return true;
}

void Partition::undo_to(int trail_size) {
  head_ = std::min(head_, trail_size);
  stale_ = false;
  program_.undo_to(trail_size);
  for (; !closed_.empty() && closed_.back().entry >= trail_size; closed_.pop_back()) {
    is_open_[closed_.back().pattern] = 1;
  }
  while (!prices_.empty() && prices_.back().entry >= trail_size) {
    prices_.pop_back();
  }
}

std::int64_t Partition::extra_cost(const Prices& prices, int pattern) const {
  std::int64_t cost = slot_price;
  for (const int member : patterns_.members[pattern]) {
    cost -= prices.of_member[member];
  }
  return cost;
}

// Any prices give a true bound, since an open pattern that costs less than nothing is allowed for.
Partition::Prices Partition::price() {
  constexpr double largest = 1e5;
  Prices prices{{}, slots_ * slot_price, trail_.size() - 1, count(closed_), {}};
  for (const double dual : program_.duals()) {
    const double sane = std::abs(dual) < largest ? dual / (1 + tuning::partition_tie_break) : 0;
    prices.of_member.push_back(static_cast<std::int64_t>(std::floor(sane * slot_price)));
    prices.spare -= prices.of_member.back();
  }
  extra_costs_.clear();
  for (const int pattern : open_) {
    extra_costs_.push_back(extra_cost(prices, pattern));
    prices.spare -= std::min<std::int64_t>(extra_costs_.back(), 0);
  }
  return prices;
}

// A pair is apart if no affordable pattern has it, and together if all that have one member do.
void Partition::decide_pairs(Prices prices) {
  member_counts_.assign(patterns_.tasks.size(), 0);
  pair_counts_.assign(patterns_.pairs.size(), 0);
  for (int index = 0; index < count(open_); ++index) {
    if (extra_costs_[index] <= prices.spare) {
      std::ranges::for_each(patterns_.members[open_[index]], [&](int at) { ++member_counts_[at]; });
      std::ranges::for_each(patterns_.pairs_in[open_[index]], [&](int at) { ++pair_counts_[at]; });
    } else if (trail_.level() == 0) {
      close(open_[index], -1);
    }
  }
  const std::uint64_t kept = 2 * prices_.size();
  for (int pair = 0; pair < variables_.size(); ++pair) {
    const search::Literal together = variables_.together(pair);
    const auto [first, second] = patterns_.pairs[pair];
    if (!trail_.is_open(together)) {
      continue;
    }
    if (pair_counts_[pair] == 0) {
      solver_.imply(!together, on_demand(kept));
    } else if (pair_counts_[pair] == member_counts_[first]) {
      solver_.imply(together, on_demand(kept));
    } else if (pair_counts_[pair] == member_counts_[second]) {
      solver_.imply(together, on_demand(kept + 1));
    }
  }
  if (trail_.size() > prices.entry + 1) {
    prices_.push_back(std::move(prices));
  }
}

void Partition::blame(const std::vector<int>& patterns, int first,
                      std::vector<search::Literal>& reasons) {
  ++blame_round_;
  const auto is_new = [&](search::Literal literal) {
    return std::exchange(blamed_[variables_.pair_of(literal.view())], blame_round_) != blame_round_;
  };
  std::for_each(reasons.begin() + first, reasons.end(), is_new);
  const auto parted_by_blamed = [&](int pair) {
    return blamed_[pair] == blame_round_ && trail_.is_false(variables_.together(pair));
  };
  for (const int pattern : patterns) {
    const Closed& closed = closed_[closed_at_[pattern]];
    assert(is_open_[pattern] == 0 && closed.pattern == pattern);
    if (closed.entry >= 0 && std::ranges::none_of(patterns_.pairs_in[pattern], parted_by_blamed) &&
        is_new(trail_[closed.entry].literal)) {
      reasons.push_back(trail_[closed.entry].literal);
    }
  }
  solver_.charge(6 * count(patterns) + count(reasons) - first);
}

// Closed patterns that would lower the bound need their cause, unless the bound can bear them.
const std::vector<search::Literal>& Partition::reasons_for_bound(Prices& prices) {
  if (!prices.reasons) {
    const auto all = std::span(closed_).first(prices.closed);
    const auto first = std::ranges::lower_bound(all, 0, {}, &Closed::entry);
    std::int64_t surplus = std::max<std::int64_t>(-prices.spare - 1, 0);
    std::vector<int> needed;
    for (const Closed& closed : std::span(first, all.end())) {
      const std::int64_t gain = -extra_cost(prices, closed.pattern);
      if (gain > surplus) {
        needed.push_back(closed.pattern);
      } else if (gain > 0) {
        surplus -= gain;
      }
    }
    solver_.charge(2 * (all.end() - first));
    blame(needed, 0, prices.reasons.emplace());
  }
  return *prices.reasons;
}

// The rivals are the patterns that would have allowed the opposite.
void Partition::explain(std::uint64_t data, search::Literal needed, int /*before*/,
                        std::vector<search::Literal>& reasons) {
  Prices& prices = prices_[data / 2];
  const int pair = variables_.pair_of(needed.view());
  const bool together = needed == variables_.together(pair);
  const int member = data % 2 == 0 ? patterns_.pairs[pair].first : patterns_.pairs[pair].second;
  const std::span<const int> candidates = together ? with_member_[member] : with_pair_[pair];
  std::vector<int> rivals;
  std::ranges::copy_if(candidates, std::back_inserter(rivals),
                       [&](int pattern) { return !together || !has_pair(pattern, pair); });
  const int first = count(reasons);
  if (std::ranges::any_of(rivals, [&](int pattern) {
        return is_open_[pattern] != 0 || closed_at_[pattern] >= prices.closed;
      })) {
    const std::vector<search::Literal>& shared = reasons_for_bound(prices);
    reasons.insert(reasons.end(), shared.begin(), shared.end());
    std::erase_if(rivals, [&](int pattern) { return extra_cost(prices, pattern) > prices.spare; });
  }
  blame(rivals, first, reasons);
  solver_.charge(3 * count(candidates));
}

std::optional<search::Literal> Partition::likeliest_pair() {
  pair_amounts_.assign(patterns_.pairs.size(), 0);
  std::optional<search::Literal> likeliest;
  double most = 0;
  program_.each_used([&](int pattern, double amount) {
    for (const int pair : patterns_.pairs_in[pattern]) {
      pair_amounts_[pair] += amount;
      if (pair_amounts_[pair] > most && trail_.is_open(variables_.together(pair))) {
        most = pair_amounts_[pair];
        likeliest = variables_.together(pair);
      }
    }
  });
  solver_.charge(count(pair_amounts_) / 8 + 4 * count(patterns_.tasks));
  return likeliest;
}

}  // namespace loopfold::exact
