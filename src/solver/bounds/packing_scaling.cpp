#include "solver/bounds/packing_scaling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "solver/bounds/packing_fields.hpp"
#include "solver/core/random.hpp"
#include "solver/core/real.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::bounds {
namespace {

// The patterns to which no item can be added. An item stands in one once for each copy.
class FullPatterns {
 public:
  FullPatterns(const Knapsack& knapsack, const Fields& fields, Budget& budget)
      : knapsack_(knapsack), fields_(fields), budget_(budget) {}

  bool list() {
    std::vector<int> all(knapsack_.items.size());
    std::iota(all.begin(), all.end(), 0);
    return estimate(all) < 2 * tuning::most_pattern_entries && extend(fields_.empty_slot(), all, 0);
  }

  [[nodiscard]] int size() const { return count(first_) - 1; }
  [[nodiscard]] int entries() const { return count(items_); }
  std::span<const int> operator[](int pattern) const {
    return {items_.data() + first_[pattern], items_.data() + first_[pattern + 1]};
  }

 private:
  // The entries, by Knuth's estimate from random walks down the tree.
  double estimate(const std::vector<int>& all) {
    Random random(0);
    double total = 0;
    for (int walk = 0; walk < tuning::pattern_estimate_walks; ++walk) {
      std::vector<int> fitting = all;
      Fields::Word room = fields_.empty_slot();
      double sets = 1;
      int size = 0;
      while (!fitting.empty() && size < tuning::largest_pattern) {
        sets *= static_cast<double>(count(fitting)) / ++size;
        room = fields_.after(room, fitting[random.pick(count(fitting))]);
        std::erase_if(fitting, [&](int item) { return !fields_.fits(room, item); });
      }
      total += sets * size;
      budget_.spend(count(all));
    }
    return total / tuning::pattern_estimate_walks;
  }

  // `fitting` has every item that could still join. Those before `next` are for other branches.
  bool extend(Fields::Word room, const std::vector<int>& fitting, int next) {
    if (fitting.empty()) {
      items_.insert(items_.end(), chosen_.begin(), chosen_.end());
      first_.push_back(count(items_));
    }
    std::vector<int> rest;
    for (int index = next; index < count(fitting); ++index) {
      const int item = fitting[index];
      const Fields::Word left = fields_.after(room, item);
      chosen_.push_back(item);
      const bool is_spent = std::ranges::count(chosen_, item) == knapsack_.items[item].copies;
      rest.resize(fitting.size());
      int kept = 0;
      for (const int other : fitting) {
        rest[kept] = other;
        kept += fields_.fits(left, other) && !(is_spent && other == item) ? 1 : 0;
      }
      rest.resize(kept);
      const auto onward = static_cast<int>(std::ranges::lower_bound(rest, item) - rest.begin());
      if (!budget_.spend(6 + count(fitting) / 4) || count(items_) > tuning::most_pattern_entries ||
          count(chosen_) > tuning::largest_pattern || !extend(left, rest, onward)) {
        return false;
      }
      chosen_.pop_back();
    }
    return true;
  }

  const Knapsack& knapsack_;
  const Fields& fields_;
  Budget& budget_;
  std::vector<int> chosen_;
  std::vector<int> items_;
  std::vector<int> first_{0};
};

class Scaling {
 public:
  Scaling(const Knapsack& knapsack, const FullPatterns& patterns, Budget& budget)
      : knapsack_(knapsack), patterns_(patterns), budget_(budget), with_(knapsack.items.size()) {
    for (const Item& item : knapsack.items) {
      double share = 0;
      for (const auto& [resource, amount] : item.demand) {
        share += static_cast<double>(amount) / static_cast<double>(knapsack.capacities[resource]);
      }
      weights_.push_back(share / count(item.demand));
    }
  }

  Weighting run() {
    double temperature = tuning::first_temperature;
    while (temperature > tuning::last_temperature && !budget_.exhausted()) {
      gather(temperature);
      const std::int64_t until =
          budget_.spent() + std::max<std::int64_t>(patterns_.entries(), tuning::millisecond);
      for (int sweep = 0;
           sweep < tuning::most_scaling_sweeps && (sweep < 2 || budget_.spent() < until); ++sweep) {
        for (int item = 0; item < count(weights_); ++item) {
          balance(item, temperature);
        }
      }
      check();
      temperature *= tuning::cooling;
    }
    return best_;
  }

 private:
  // Lists the patterns that weigh nearly 1. The others would hardly be used.
  void gather(double temperature) {
    constexpr double most = 20;
    // A weight that rose further could make a pattern heavy that is not listed.
    ceilings_ = weights_;
    std::ranges::for_each(
        ceilings_, [&](double& weight) { weight += tuning::largest_scaling_step * temperature; });
    usage_.clear();
    std::ranges::for_each(with_, &std::vector<int>::clear);
    for (int pattern = 0; pattern < patterns_.size(); ++pattern) {
      double weight = 0;
      for (const int item : patterns_[pattern]) {
        weight += weights_[item];
      }
      if (const double exponent = (weight - 1) / temperature;
          exponent > tuning::negligible_exponent) {
        for (const int item : patterns_[pattern]) {
          with_[item].push_back(count(usage_));
        }
        usage_.push_back(portable_exp(std::min(exponent, most)));
      }
    }
    budget_.spend(patterns_.entries() / 3 + 5 * count(usage_));
  }

  void balance(int item, double temperature) {
    double covered = 1e-9;
    double squares = 1e-9;
    for (int index = 0, copies = 0; index < count(with_[item]); ++index) {
      copies = index > 0 && with_[item][index - 1] == with_[item][index] ? copies + 1 : 1;
      covered += usage_[with_[item][index]];
      squares += (2 * copies - 1) * usage_[with_[item][index]];
    }
    const auto needed = static_cast<double>(knapsack_.items[item].copies);
    const double wanted =
        tuning::over_relaxation * portable_log(needed / covered) * covered / squares;
    const double step =
        std::clamp(wanted, std::max(-tuning::largest_scaling_step, -weights_[item] / temperature),
                   std::max((ceilings_[item] - weights_[item]) / temperature, 0.0));
    weights_[item] = std::max(weights_[item] + step * temperature, 0.0);
    const double factor = portable_exp(step);
    for (const int pattern : with_[item]) {
      usage_[pattern] *= factor;
    }
    budget_.spend(8 + count(with_[item]) / 2);
  }

  void check() {
    constexpr double scale = 10'000;
    Weighting weighting;
    for (int item = 0; item < count(weights_); ++item) {
      weighting.weights.push_back(std::llround(std::clamp(weights_[item], 0.0, 2.0) * scale));
      weighting.total += weighting.weights.back() * knapsack_.items[item].copies;
    }
    for (int pattern = 0; pattern < patterns_.size(); ++pattern) {
      std::int64_t weight = 0;
      for (const int item : patterns_[pattern]) {
        weight += weighting.weights[item];
      }
      weighting.slot_capacity = std::max(weighting.slot_capacity, weight);
    }
    budget_.spend(patterns_.entries() / 3);
    if (Wide{weighting.total} * best_.slot_capacity > Wide{best_.total} * weighting.slot_capacity) {
      best_ = std::move(weighting);
    }
  }

  const Knapsack& knapsack_;
  const FullPatterns& patterns_;
  Budget& budget_;
  std::vector<double> weights_;
  std::vector<double> ceilings_;
  std::vector<double> usage_;           // Per pattern gathered.
  std::vector<std::vector<int>> with_;  // Per item, the patterns gathered that hold it.
  Weighting best_;
};

}  // namespace

std::optional<Weighting> scale_weights(const Knapsack& knapsack, Budget& budget) {
  std::vector<Demand> demands;
  std::ranges::transform(knapsack.items, std::back_inserter(demands), &Item::demand);
  const std::optional<Fields> fields = Fields::of(knapsack.capacities, demands);
  if (!fields) {
    return std::nullopt;
  }
  FullPatterns patterns(knapsack, *fields, budget);
  if (!patterns.list()) {
    return std::nullopt;
  }
  return Scaling(knapsack, patterns, budget).run();
}

}  // namespace loopfold::bounds
