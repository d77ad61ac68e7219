// The one table of the values that take registers: who writes each, who reads it, and its file.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold {

/// An operation reads the value that was written `distance` iterations before.
struct Read {
  int op = 0;
  std::int64_t distance = 0;
  Time latency = 0;
};

/// Live from its writer's start up to, but not including, the start of its last read.
struct LiveValue {
  int writer = 0;
  int file = 0;
  std::int64_t size = 0;
  std::span<const Read> reads;  ///< One per `data` dependence, so a reader may repeat.
};

/// In the order of the writers. A result that has no size or no reader is never live, and left out.
class ValueTable {
 public:
  explicit ValueTable(const Problem& problem);
  ValueTable(const ValueTable&) = delete;
  ValueTable& operator=(const ValueTable&) = delete;

  [[nodiscard]] auto begin() const { return values_.begin(); }
  [[nodiscard]] auto end() const { return values_.end(); }
  [[nodiscard]] std::size_t size() const { return values_.size(); }
  [[nodiscard]] bool empty() const { return values_.empty(); }
  const LiveValue& operator[](int value) const { return values_[value]; }

 private:
  std::vector<Read> reads_;
  std::vector<LiveValue> values_;
};

}  // namespace loopfold
