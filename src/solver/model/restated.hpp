// A result may be about another problem than the one that was read: under another clock, or
// unrolled.
#pragma once

#include <optional>

#include "loopfold/result.hpp"

namespace loopfold::model {

inline int unroll_factor(const Result& result) {
  return result.schedule && result.unroll == 1 ? result.schedule->unroll : result.unroll;
}

/// The problem that the result's indices and claims refer to. Absent if that is `problem` itself.
/// Throws like `unroll`.
inline std::optional<Problem> restated(const Problem& problem, const Result& result) {
  const int factor = unroll_factor(result);
  if (factor == 1 && (!result.clock_period || result.clock_period == problem.clock_period)) {
    return std::nullopt;
  }
  return restate(problem, result.clock_period, factor);
}

}  // namespace loopfold::model
