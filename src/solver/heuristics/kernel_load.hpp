// The load of several pools in each slot of a small kernel, and by how much it exceeds their
// limits.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "solver/core/arithmetic.hpp"

namespace loopfold::heuristics {

class KernelLoad {
 public:
  KernelLoad(std::vector<std::int64_t> limits, Time ii)
      : ii_(ii), limits_(std::move(limits)), loads_(limits_.size() * ii) {}

  /// Summed over the pools and slots.
  [[nodiscard]] std::int64_t excess() const { return excess_; }
  [[nodiscard]] std::int64_t peak(int pool) const {
    return std::ranges::max(std::span(loads_).subspan(pool * ii_, ii_));
  }

  /// Adds to the times from `begin` up to `end`, or takes from them if `end` comes first.
  void add(int pool, Time begin, Time end, std::int64_t amount) {
    if (end < begin) {
      add(pool, end, begin, -amount);
      return;
    }
    if (end - begin > ii_) {
      add(pool, 0, ii_, amount * ((end - begin) / ii_));
      end = begin + (end - begin) % ii_;
    }
    for (Time slot = begin == end ? 0 : floor_mod(begin, ii_); begin < end; ++begin) {
      std::int64_t& load = loads_[pool * ii_ + slot];
      excess_ += std::max(load + amount, limits_[pool]) - std::max(load, limits_[pool]);
      load += amount;
      slot = slot + 1 == ii_ ? 0 : slot + 1;
    }
  }

  void set_limit(int pool, std::int64_t limit) {
    for (const std::int64_t load : std::span(loads_).subspan(pool * ii_, ii_)) {
      excess_ +=
          std::max<std::int64_t>(load - limit, 0) - std::max<std::int64_t>(load - limits_[pool], 0);
    }
    limits_[pool] = limit;
  }

 private:
  Time ii_;
  std::vector<std::int64_t> limits_;
  std::vector<std::int64_t> loads_;
  std::int64_t excess_ = 0;
};

}  // namespace loopfold::heuristics
