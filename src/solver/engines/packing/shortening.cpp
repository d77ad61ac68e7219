#include "solver/engines/packing/shortening.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>

namespace loopfold::packing {

Shortening::Shortening(const Loop& loop, Bins bins, std::uint64_t seed)
    : loop_(loop), bins_(std::move(bins)), random_(seed), cost_(stage()) {}

Shortening::Cost Shortening::stage() {
  const Time length = bins_.circuits().stage(bins_.schedule());
  const std::vector<Time>& starts = bins_.schedule().starts;
  return std::accumulate(starts.begin(), starts.end(), Wide{length} * loop_.size());
}

// Walks back from a late operation, and picks each one on the way in proportion to its wait.
std::pair<int, Time> Shortening::choose_waiter() {
  const Schedule& schedule = bins_.schedule();
  int op = random_.pick(loop_.size());
  if (random_.percent(50)) {
    op = static_cast<int>(std::ranges::max_element(schedule.starts) - schedule.starts.begin());
  }
  std::pair<int, Time> chosen{-1, 0};
  Time waited = 0;
  for (int steps = 0; op >= 0 && steps < loop_.size(); ++steps) {
    std::pair<Time, int> ready{0, -1};
    for (const graph::Arc& arc : loop_.graph.in(op)) {
      if (arc.node != op) {
        ready = std::max(ready, {schedule.starts[arc.node] + arc.lag(schedule.ii), arc.node});
      }
    }
    const Time wait =
        bins_.bin_of(op) < 0 ? 0 : std::min(schedule.starts[op] - ready.first, schedule.ii);
    waited += wait;
    if (wait > 0 && random_.between(1, waited) <= wait) {
      chosen = {op, schedule.starts[op] - wait};
    }
    op = ready.second;
  }
  return chosen;
}

bool Shortening::move(int op, int bin) {
  const std::optional<Time> start = bins_.circuits().start_in(op, bin, bins_.schedule());
  if (start) {
    moved_.emplace_back(op, bins_.schedule().starts[op]);
    bins_.move(op, *start);
  }
  return start.has_value();
}

bool Shortening::exchange_operations(int op, int bin) {
  const int home = bins_.bin_of(op);
  const Amounts with = bins_.excess(bin) + bins_.demand(op);
  if (overload(with) == 0) {
    return move(op, bin);
  }
  const Amounts without = bins_.excess(home) - bins_.demand(op);
  const auto partner = std::ranges::find_if(bins_.contents(bin), [&](int other) {
    return overload(with - bins_.demand(other)) + overload(without + bins_.demand(other)) == 0;
  });
  if (partner == bins_.contents(bin).end()) {
    return false;
  }
  const int other = *partner;
  return move(op, bin) && move(other, home);
}

bool Shortening::exchange_bins(int one, int other) {
  const std::vector<int> going = bins_.contents(one);
  const std::vector<int> coming = bins_.contents(other);
  return std::ranges::all_of(going, [&](int op) { return move(op, other); }) &&
         std::ranges::all_of(coming, [&](int op) { return move(op, one); });
}

void Shortening::run(Budget& budget) {
  const std::int64_t ticks_to_stage = 2 * loop_.size() + loop_.graph.arc_count();
  std::vector<Time> before;
  while (budget.spend(100 + loop_.size() / 8)) {
    const auto [op, ready] = choose_waiter();
    if (op < 0) {
      continue;
    }
    const Time wait = bins_.schedule().starts[op] - ready;
    const auto bin = static_cast<int>((ready + random_.between(0, (wait - 1) >> random_.pick(3))) %
                                      bins_.size());
    before = bins_.schedule().starts;
    moved_.clear();
    const int home = bins_.bin_of(op);
    if (bin != home &&
        (exchange_operations(op, bin) || (moved_.empty() && exchange_bins(home, bin)))) {
      assert(!bins_.is_overfull(home) && !bins_.is_overfull(bin));
      budget.spend(ticks_to_stage);
      const Cost cost = stage();
      if (cost <= cost_) {
        cost_ = cost;
        continue;
      }
    }
    for (; !moved_.empty(); moved_.pop_back()) {
      bins_.move(moved_.back().first, moved_.back().second);
    }
    bins_.schedule().starts = before;
  }
}

}  // namespace loopfold::packing
