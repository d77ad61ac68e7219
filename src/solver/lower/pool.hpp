// Units between which operations choose for one cycle at a time. Whether the claims on one slot
// can all be served depends on their numbers alone, and is often just a matter of capacities: by
// Hall's theorem always, where each claim takes one unit. A pool finds such capacities, and checks
// them against every mix of claims, so it is exact for claims on pairs of units too.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solver/lower/factors.hpp"

namespace loopfold::units {

/// Some units taken together, as one resource.
struct Group {
  std::vector<int> units;  ///< Sorted.
  std::int64_t capacity = 0;

  /// The least that a claim takes of them.
  [[nodiscard]] std::int64_t demand(const Choice& claim) const;
};

/// Groups whose capacities a mix of these claims keeps exactly when it can be served. Every table
/// of a claim holds something, and only on `units`. Absent if there are none, or too many mixes.
std::optional<std::vector<Group>> find_groups(const std::vector<Resource>& resources,
                                              const std::vector<int>& units,
                                              const std::vector<Choice>& claims);

/// A table for each claim such that all fit in `room`, which is per resource. They can be served.
std::vector<int> serve(std::span<const Choice* const> claims, std::vector<std::int64_t>& room);

}  // namespace loopfold::units
