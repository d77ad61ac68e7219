// The largest problem that `validate` accepts. Below these, sums along any path fit 64 bits.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "loopfold/problem.hpp"

namespace loopfold::model {

inline constexpr std::int64_t max_operations = 1'000'000;
inline constexpr std::int64_t max_dependences = 10'000'000;
/// The limits on the further sizes that unrolling multiplies derive from it.
inline constexpr std::int64_t max_unrolled_entries = 10'000'000;
inline constexpr int max_unroll = 1024;
inline constexpr int max_issue_width = 16;
/// For the magnitude of every number in a problem but its limits.
inline constexpr std::int64_t max_magnitude = 1'000'000'000;
inline constexpr std::int64_t max_percent = 100;
/// For limits, IIs and starts.
inline constexpr std::int64_t max_time = 1'000'000'000'000'000'000;

/// Why the loop cannot be unrolled that often, if some size would pass its limit.
std::optional<std::string> unrolling_fault(const Problem& problem, int factor);

}  // namespace loopfold::model
