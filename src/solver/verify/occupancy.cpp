#include "solver/verify/occupancy.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

namespace loopfold::model {

std::string slots_of(const Overload& overload, std::string_view unit) {
  return overload.first_slot == overload.last_slot
             ? fmt::format("{} {}", unit, overload.first_slot)
             : fmt::format("{}s {} to {}", unit, overload.first_slot, overload.last_slot);
}

std::string holders_of(const Problem& problem, const Overload& overload) {
  std::string text;
  for (const int op : overload.first_holders) {
    text += fmt::format("{}'{}'", text.empty() ? "" : ", ", problem.operations[op].name);
  }
  const std::size_t unnamed = overload.holder_count - overload.first_holders.size();
  return unnamed == 0 ? text : fmt::format("{} and {} more", text, unnamed);
}

Occupancy::Occupancy(Time ii, std::size_t pools, std::size_t expected_holds)
    : ii_(ii), pools_(pools) {
  changes_.reserve(2 * expected_holds);
}

void Occupancy::hold(int pool, int operation, Exact from, Exact cycles, std::int64_t amount) {
  if (amount == 0 || cycles <= 0) {
    return;
  }
  // Slot 0 is held once for each time that the hold passes the end of the kernel.
  const auto first = static_cast<Time>(from % ii_);
  const Exact end = first + cycles;
  const Exact wraps = end < ii_ ? 0 : end / ii_;
  if (wraps > 0) {
    changes_.push_back({pool, operation, 0, wraps * amount});
  }
  changes_.push_back({pool, operation, first, amount});
  changes_.push_back({pool, operation, static_cast<Time>(end - wraps * ii_), -amount});
}

template <typename OnChange, typename OnRun>
void Occupancy::sweep(OnChange on_change, OnRun on_run) {
  std::sort(changes_.begin(), changes_.end(), [](const Change& left, const Change& right) {
    return std::tie(left.pool, left.slot) < std::tie(right.pool, right.slot);
  });
  Exact level = 0;
  for (std::size_t index = 0; index < changes_.size(); ++index) {
    const Change& change = changes_[index];
    if (index > 0 && changes_[index - 1].pool != change.pool) {
      level = 0;
    }
    level += change.amount;
    on_change(change);
    const bool more = index + 1 < changes_.size() && changes_[index + 1].pool == change.pool;
    const Time end = more ? changes_[index + 1].slot : ii_;
    if (end > change.slot) {
      on_run(change.pool, change.slot, end - 1, level);
    }
  }
}

std::vector<Exact> Occupancy::peaks() {
  std::vector<Exact> highest(pools_);
  sweep([](const Change&) {},
        [&](int pool, Time, Time, Exact level) { highest[pool] = std::max(highest[pool], level); });
  return highest;
}

std::vector<Overload> Occupancy::overloads(const std::vector<Exact>& capacities) {
  constexpr std::size_t holders_named = 8;
  std::vector<Overload> found;
  std::map<int, Exact> held;  // By operation, in the current pool.
  int current_pool = -1;
  const auto track = [&](const Change& change) {
    if (std::exchange(current_pool, change.pool) != change.pool) {
      held.clear();
    }
    Exact& amount = held[change.operation];
    amount += change.amount;
    if (amount == 0) {
      held.erase(change.operation);
    }
  };
  sweep(track, [&](int pool, Time first, Time last, Exact level) {
    if (level <= capacities[pool]) {
      return;
    }
    Overload overload{pool, first, last, level, {}, held.size()};
    for (auto holder = held.begin();
         holder != held.end() && overload.first_holders.size() < holders_named; ++holder) {
      overload.first_holders.push_back(holder->first);
    }
    found.push_back(std::move(overload));
  });
  return found;
}

}  // namespace loopfold::model
