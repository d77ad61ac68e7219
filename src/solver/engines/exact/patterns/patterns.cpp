#include "solver/engines/exact/patterns/patterns.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <utility>

#include "solver/bounds/packing_demands.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::exact {
namespace {

class PatternSearch {
 public:
  PatternSearch(const Workload& workload, const DistanceMatrix& matrix)
      : matrix_(matrix), room_(bounds::capacities(workload.tasks)), weighed_(workload.weighed) {
    std::vector<bounds::Demand> demands;
    std::vector<char> contested(room_.size());
    Wide spare = Wide{room_[weighed_]} * matrix.subproblem.ii;
    for (const Operation& task : workload.tasks.operations) {
      const bounds::Demand& demand = demands.emplace_back(bounds::start_demand(task));
      if (!demand.empty() && demand.back().resource == weighed_) {
        spare -= demand.back().amount;
        std::ranges::for_each(demand, [&](const auto& part) { contested[part.resource] = 1; });
      }
    }
    spare_ = saturate(spare);
    for (int task = 0; task < count(demands); ++task) {
      if (std::ranges::any_of(demands[task],
                              [&](const auto& part) { return contested[part.resource] != 0; })) {
        patterns_.tasks.push_back(task);
        demands_.push_back(std::move(demands[task]));
      }
    }
  }

  std::optional<Patterns> run(Budget& budget) {
    const int size = count(patterns_.tasks);
    if (size > tuning::most_pattern_tasks) {
      return std::nullopt;
    }
    pair_numbers_.assign(size * size, -1);
    for (const int first : patterns_.tasks) {
      for (const int second : patterns_.tasks) {
        const Time least = matrix_.least(first, second);
        const Time wait = floor_mod(-least, matrix_.subproblem.ii);
        can_meet_.push_back(least + wait <= -matrix_.least(second, first) ? 1 : 0);
      }
    }
    candidates_.resize(size);
    std::iota(candidates_.begin(), candidates_.end(), 0);
    const bool complete = extend(0);
    budget.spend(4 * tried_ + 30 * patterns_.members.size() + 4 * size * size);
    return complete ? std::optional(std::move(patterns_)) : std::nullopt;
  }

 private:
  [[nodiscard]] bool fits(int member) const {
    return std::ranges::all_of(
        demands_[member], [&](const auto& part) { return part.amount <= room_[part.resource]; });
  }

  // Adds in turn each candidate from `first` on; they all fit beside the members chosen.
  bool extend(int first) {
    const int end = count(candidates_);
    for (int index = first; index < end; ++index) {
      const int member = candidates_[index];
      assert(fits(member));
      chosen_.push_back(member);
      bounds::occupy(demands_[member], 1, room_);
      if (room_[weighed_] <= spare_) {
        record();
      }
      for (int later = index + 1; later < end; ++later) {
        const int other = candidates_[later];
        if (can_meet_[member * count(demands_) + other] != 0 && fits(other)) {
          candidates_.push_back(other);
        }
      }
      tried_ += end - index;
      if (tried_ > tuning::most_sets_tried || patterns_.members.size() > tuning::most_patterns ||
          !extend(end)) {
        return false;
      }
      candidates_.resize(end);
      bounds::occupy(demands_[member], -1, room_);
      chosen_.pop_back();
    }
    return true;
  }

  void record() {
    pairs_.clear();
    for (int second = 1; second < count(chosen_); ++second) {
      for (int first = 0; first < second; ++first) {
        int& number = pair_numbers_[chosen_[first] * count(demands_) + chosen_[second]];
        if (number < 0) {
          number = count(patterns_.pairs);
          patterns_.pairs.push_back({chosen_[first], chosen_[second]});
        }
        pairs_.push_back(number);
      }
    }
    patterns_.members.add(chosen_);
    patterns_.pairs_in.add(pairs_);
  }

  const DistanceMatrix& matrix_;
  std::vector<std::int64_t> room_;
  int weighed_;
  std::int64_t spare_ = 0;
  std::vector<bounds::Demand> demands_;
  std::vector<char> can_meet_;
  std::vector<int> pair_numbers_;
  std::vector<int> candidates_;
  std::vector<int> chosen_;
  std::vector<int> pairs_;
  std::int64_t tried_ = 0;
  Patterns patterns_;
};

}  // namespace

Lists Lists::inverted(int range) const {
  Lists inverse;
  inverse.first_.assign(range + 1, 0);
  for (const int item : items_) {
    ++inverse.first_[item];
  }
  std::partial_sum(inverse.first_.begin(), inverse.first_.end(), inverse.first_.begin());
  inverse.items_.resize(items_.size());
  for (int list = size() - 1; list >= 0; --list) {
    for (const int item : (*this)[list]) {
      inverse.items_[--inverse.first_[item]] = list;
    }
  }
  return inverse;
}

std::optional<Patterns> list_patterns(const Workload& workload, const DistanceMatrix& matrix,
                                      Budget& budget) {
  return workload.weighed < 0 ? std::nullopt : PatternSearch(workload, matrix).run(budget);
}

}  // namespace loopfold::exact
