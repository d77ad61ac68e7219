// The one table of the values that take registers: who writes each, who reads it, and its file.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "loopfold/result.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold {

/// An operation reads the value that was written `distance` iterations before.
struct Read {
  int op = 0;
  std::int64_t distance = 0;
  Time latency = 0;
};

/// Live from its writer's start plus `offset` up to, but not including, the start of its last read.
struct LiveValue {
  int writer = 0;
  int result = 0;  ///< Among the writer's.
  int file = 0;
  std::int64_t size = 0;
  Time offset = 0;
  Time least_cycles = 0;        ///< 1 in a file with named registers, otherwise 0.
  std::span<const Read> reads;  ///< One per `data` dependence, so a reader may repeat.

  [[nodiscard]] Time birth(const Schedule& schedule) const {
    return schedule.starts[writer] + offset;
  }
  /// A long distance at a large II passes 64 bits, though the number of live copies does not.
  [[nodiscard]] Wide cycles(const Schedule& schedule) const;
};

/// In the order of the writers and their results. A result that is never live is left out.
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
  /// The number of a result that is in the table.
  [[nodiscard]] int find(int writer, int result) const;

 private:
  std::vector<Read> reads_;
  std::vector<LiveValue> values_;
};

}  // namespace loopfold
