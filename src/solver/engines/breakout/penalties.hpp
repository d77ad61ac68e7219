// The rules that a state may break. Each has some room left, or an excess, and a weight of its own;
// the cost of the state is the weighted sum of the excesses.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "solver/core/arithmetic.hpp"

namespace loopfold::breakout {

/// More room than any rule can use up, and little enough to be multiplied by a weight.
inline constexpr std::int64_t boundless = std::int64_t{1} << 40;

class Penalties {
 public:
  struct Rule {
    std::int64_t room = 0;
    std::int64_t weight = 0;

    /// What taking this much more room would add to the cost.
    [[nodiscard]] std::int64_t price(std::int64_t amount) const {
      return weight * (std::max<std::int64_t>(amount - room, 0) - std::max<std::int64_t>(-room, 0));
    }
  };

  /// Adds equal rules, and returns the number of the first. `step` is their first weight, and what
  /// each rise adds to it.
  int add(int rules, std::int64_t room, std::int64_t step) {
    const int first = count(rules_);
    rules_.resize(first + rules, {0, step});
    steps_.resize(first + rules, step);
    places_.resize(first + rules, -1);
    for (int rule = first; rule < first + rules; ++rule) {
      take(rule, -room);
    }
    return first;
  }

  const Rule& operator[](int rule) const { return rules_[rule]; }
  [[nodiscard]] int size() const { return count(rules_); }
  [[nodiscard]] std::span<const int> broken() const { return broken_; }

  /// Returns the change in cost. A negative amount gives room back.
  std::int64_t take(int rule, std::int64_t amount) {
    const std::int64_t price = rules_[rule].price(amount);
    rules_[rule].room -= amount;
    int& place = places_[rule];
    if (rules_[rule].room < 0 && place < 0) {
      place = count(broken_);
      broken_.push_back(rule);
    } else if (rules_[rule].room >= 0 && place >= 0) {
      places_[broken_.back()] = place;
      broken_[place] = broken_.back();
      broken_.pop_back();
      place = -1;
    }
    return price;
  }

  /// Like `take`, for a change that is undone before anyone asks what is broken.
  void borrow(int rule, std::int64_t amount) { rules_[rule].room -= amount; }

  void raise(int rule) {
    constexpr std::int64_t heaviest = 1 << 20;
    rules_[rule].weight = std::min(rules_[rule].weight + steps_[rule], heaviest);
  }

  /// Every weight keeps this share of what it has gained.
  void fade(int percent) {
    for (int rule = 0; rule < size(); ++rule) {
      rules_[rule].weight = steps_[rule] + (rules_[rule].weight - steps_[rule]) * percent / 100;
    }
  }

 private:
  std::vector<Rule> rules_;
  std::vector<std::int64_t> steps_;
  std::vector<int> places_;  // In `broken_`, or -1.
  std::vector<int> broken_;
};

}  // namespace loopfold::breakout
