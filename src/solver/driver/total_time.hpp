// The least total time of some iterations: `repeats * II + length`. The IIs are cut into ranges,
// each of which is searched for its least II with a length that could still win, and then for the
// least length there. A range that has a schedule hands the IIs above it to new ranges.
#pragma once

#include <optional>

#include "solver/driver/variant.hpp"

namespace loopfold::solving {

struct ShortestRun {
  std::optional<Schedule> schedule = {};
  Time length_lower_bound = 0;  ///< At the schedule's II.
  Wide total = 0;
  Wide total_lower_bound = 0;
  bool is_proven = false;  ///< Also that no smaller II has the same total.
  bool rests_on_floating_point = false;
};

/// `whole` is the problem under these options, whose objective is the length. It keeps the bounds
/// on the II. The kernel runs `repeats + 1` times.
ShortestRun shorten_run(const Problem& problem, const Options& options, std::int64_t repeats,
                        Variant& whole, const Start& start);

}  // namespace loopfold::solving
