#include "solver/bounds/packing_knapsack.hpp"

#include <algorithm>
#include <cassert>
#include <functional>
#include <span>
#include <utility>

#include "solver/core/arithmetic.hpp"

namespace loopfold::bounds {
namespace {

/// An item as one resource sees it.
struct ItemShare {
  int item = 0;
  std::int64_t amount = 0;
  bool tightest = false;  ///< Whether this is the resource of which the item takes most.
};

/// Fills one resource with the densest shares first, the last one in part.
struct FractionalFill {
  std::int64_t room = 0;
  std::int64_t lost = 0;  ///< At least this much value does not fit.

  void offer(std::int64_t amount, std::int64_t value) {
    if (amount > room) {
      lost += room == 0 ? value : value - static_cast<std::int64_t>(Wide{value} * room / amount);
    }
    room -= std::min(room, amount);
  }
};

class KnapsackSearch {
 public:
  KnapsackSearch(const Knapsack& knapsack, const std::vector<std::int64_t>& values, Budget& budget)
      : knapsack_(knapsack),
        values_(values),
        budget_(budget),
        room_(knapsack.capacities),
        exclusions_of_(knapsack.items.size()),
        blockers_(knapsack.items.size()),
        available_(knapsack.items.size()),
        current_{.copies = std::vector<std::int64_t>(knapsack.items.size())},
        best_(current_) {}

  std::optional<Packing> run() {
    assert(values_.size() == knapsack_.items.size());
    index_exclusions();
    std::vector<int> items;
    for (int item = 0; item < count(values_); ++item) {
      if (values_[item] <= 0 || fitting(item) == 0) {
        continue;
      }
      if (knapsack_.items[item].demand.empty() && exclusions_of_[item].empty()) {
        current_.copies[item] = knapsack_.items[item].copies;
        current_.value += current_.copies[item] * values_[item];
      } else {
        items.push_back(item);
      }
    }
    std::ranges::sort(items, std::greater{},
                      [&](int item) { return std::pair(values_[item], -item); });
    index_shares(items);
    return extend(items) ? std::optional(std::move(best_)) : std::nullopt;
  }

 private:
  [[nodiscard]] std::int64_t fitting(int item) const {
    const auto& [demand, copies] = knapsack_.items[item];
    return blockers_[item] > 0 ? 0 : copies_that_fit(demand, room_, copies);
  }

  void index_shares(const std::vector<int>& items) {
    std::vector<std::vector<ItemShare>> by_resource(room_.size());
    for (const int item : items) {
      const Demand& demand = knapsack_.items[item].demand;
      const auto tightest = std::ranges::max_element(demand, {}, [&](const Amount& entry) {
        return static_cast<double>(entry.amount) / static_cast<double>(room_[entry.resource]);
      });
      for (const auto& [resource, amount] : demand) {
        by_resource[resource].push_back({item, amount, resource == tightest->resource});
      }
      node_ticks_ += count(demand);
    }
    for (int resource = 0; resource < count(room_); ++resource) {
      std::vector<ItemShare>& shares = by_resource[resource];
      if (!shares.empty()) {
        std::ranges::sort(shares, [&](const ItemShare& left, const ItemShare& right) {
          return std::pair(Wide{values_[left.item]} * right.amount, right.item) >
                 std::pair(Wide{values_[right.item]} * left.amount, left.item);
        });
        shares_.emplace_back(resource, std::move(shares));
      }
    }
    budget_.spend(10 * node_ticks_ + count(room_) + count(values_));
  }

  void index_exclusions() {
    for (const std::vector<int>& exclusion : knapsack_.exclusions) {
      if (std::ranges::all_of(exclusion, [&](int item) { return values_[item] > 0; })) {
        for (const int item : exclusion) {
          exclusions_of_[item].push_back(&exclusion);
        }
      }
    }
    budget_.spend(count(knapsack_.exclusions));
  }

  /// With `item` taken, counts a blocker for each item that would complete an exclusion.
  void count_blockers(int item, int change) {
    const auto is_out = [&](int other) { return current_.copies[other] == 0; };
    for (const std::vector<int>* exclusion : exclusions_of_[item]) {
      if (std::ranges::count_if(*exclusion, is_out) == 1) {
        blockers_[*std::ranges::find_if(*exclusion, is_out)] += change;
      }
    }
  }

  /// The most that the candidates can add. Each resource alone forces some value out; so do all of
  /// them together when each item counts for its tightest resource only.
  std::int64_t most_gain(std::span<const int> candidates) {
    std::int64_t total = 0;
    for (const int item : candidates) {
      available_[item] = fitting(item);
      total += available_[item] * values_[item];
    }
    std::int64_t lost_to_one = 0;
    std::int64_t lost_to_all = 0;
    for (const auto& [resource, shares] : shares_) {
      FractionalFill every{room_[resource]};
      FractionalFill tightest{room_[resource]};
      for (const ItemShare& share : shares) {
        if (const std::int64_t copies = available_[share.item]; copies > 0) {
          every.offer(copies * share.amount, copies * values_[share.item]);
          if (share.tightest) {
            tightest.offer(copies * share.amount, copies * values_[share.item]);
          }
        }
      }
      lost_to_one = std::max(lost_to_one, every.lost);
      lost_to_all += tightest.lost;
    }
    for (const int item : candidates) {
      available_[item] = 0;
    }
    return total - std::max(lost_to_one, lost_to_all);
  }

  /// Tries each candidate as the next item taken. False if the budget ends.
  bool extend(std::span<const int> candidates) {
    if (current_.value > best_.value) {
      best_ = current_;
    }
    while (!candidates.empty() && current_.value + most_gain(candidates) > best_.value) {
      const int item = candidates.front();
      candidates = candidates.subspan(1);
      for (std::int64_t copies = fitting(item); copies > 0; --copies) {
        if (!budget_.spend(node_ticks_) || !take(item, copies, candidates)) {
          return false;
        }
      }
    }
    return true;
  }

  bool take(int item, std::int64_t copies, std::span<const int> later) {
    const Demand& demand = knapsack_.items[item].demand;
    occupy(demand, copies, room_);
    current_.copies[item] = copies;
    current_.value += copies * values_[item];
    count_blockers(item, 1);

    std::vector<int> candidates;
    for (const int other : later) {
      if (fitting(other) > 0) {
        candidates.push_back(other);
      }
    }
    const bool finished = extend(candidates);

    count_blockers(item, -1);
    current_.value -= copies * values_[item];
    current_.copies[item] = 0;
    occupy(demand, -copies, room_);
    return finished;
  }

  const Knapsack& knapsack_;
  const std::vector<std::int64_t>& values_;
  Budget& budget_;
  std::int64_t node_ticks_ = 20;

  std::vector<std::int64_t> room_;
  std::vector<std::pair<int, std::vector<ItemShare>>> shares_;  // Per resource, densest first.
  std::vector<std::vector<const std::vector<int>*>> exclusions_of_;
  std::vector<int> blockers_;
  std::vector<std::int64_t> available_;  // All 0 outside `most_gain`.
  Packing current_;
  Packing best_;
};

}  // namespace

std::optional<Packing> best_packing(const Knapsack& knapsack,
                                    const std::vector<std::int64_t>& values, Budget& budget) {
  return KnapsackSearch(knapsack, values, budget).run();
}

std::vector<Packing> disjoint_packings(const Knapsack& knapsack, std::vector<std::int64_t> values,
                                       std::int64_t threshold, int most, Budget& budget) {
  std::vector<Packing> packings;
  while (count(packings) < most && (packings.empty() || packings.back().value > threshold)) {
    std::optional<Packing> next = best_packing(knapsack, values, budget);
    if (!next || (!packings.empty() && next->value <= std::max<std::int64_t>(threshold, 0))) {
      break;
    }
    for (int item = 0; item < count(values); ++item) {
      values[item] = next->copies[item] > 0 ? 0 : values[item];
    }
    packings.push_back(std::move(*next));
  }
  return packings;
}

void fill_packing(const Knapsack& knapsack, const std::vector<std::int64_t>& wanted,
                  std::vector<std::int64_t>& copies) {
  std::vector<std::int64_t> room = knapsack.capacities;
  for (int item = 0; item < count(copies); ++item) {
    occupy(knapsack.items[item].demand, copies[item], room);
  }
  const auto all_taken = [&](const std::vector<int>& items) {
    return std::ranges::all_of(items, [&](int item) { return copies[item] > 0; });
  };
  for (int item = 0; item < count(copies); ++item) {
    const auto& [demand, most] = knapsack.items[item];
    const std::int64_t missing =
        std::max<std::int64_t>(std::min(wanted[item], most) - copies[item], 0);
    const std::int64_t more = copies_that_fit(demand, room, missing);
    copies[item] += more;
    if (more > 0 && std::ranges::any_of(knapsack.exclusions, all_taken)) {
      copies[item] -= more;
    } else {
      occupy(demand, more, room);
    }
  }
}

}  // namespace loopfold::bounds
