#pragma once

#include <cstdint>

#include "loopfold/problem.hpp"

namespace loopfold {

struct GenerateOptions {
  int operations = 40;
  std::uint64_t seed = 0;
  /// The chance, in percent, that an operation closes a recurrence through its own operands.
  int recurrence_percent = 8;
};

/// A loop like those that the ST200 compiler pipelines: counters, loads, arithmetic, stores and a
/// closing branch. The same options give the same loop on every platform, and it has a schedule.
/// Throws `Error` on an option out of range.
LOOPFOLD_API Problem generate(const GenerateOptions& options = {});

struct DemandOptions {
  std::int64_t capacity = 10;
  std::int64_t min_demand = 1;
  std::int64_t max_demand = 10;  ///< At most `capacity`.
  std::uint64_t seed = 0;
};

/// The same graph with tighter resources. Every resource gets `capacity`, and every operation that
/// held any now holds a uniformly drawn amount of each for one cycle. Reproducible like `generate`.
/// Throws `Error` on an invalid problem, one without resources, or an option out of range.
LOOPFOLD_API Problem redraw_demands(Problem problem, const DemandOptions& options = {});

}  // namespace loopfold
