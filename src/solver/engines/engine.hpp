// What every search looks like to the driver, which alone decides what is asked, and for how long.
#pragma once

#include <array>
#include <cstdint>

#include "solver/core/method.hpp"

namespace loopfold {

/// Is there a schedule at this II with an objective of at most `target`? With the objective `none`,
/// is there any?
struct Goal {
  Time ii = 0;
  Objective objective = Objective::none;
  std::int64_t target = 0;

  bool operator==(const Goal&) const = default;
};

/// The II and the objective each have a gap between their lower bound and the best schedule, and
/// each gap is closed from both ends, so that a hard goal at one does not hold up the other.
enum Front : std::uint8_t { least_ii, better_ii, least_objective, better_objective };

template <typename T>
using PerFront = std::array<T, 4>;

enum class Outcome {
  found,
  refuted,
  paused,    ///< Its ticks ran out. The same goal takes the search up where it stopped.
  declined,  ///< The goal is beyond it, at least for now.
};

inline bool meets(const Incumbent& incumbent, const Goal& goal) {
  return incumbent.ii() < goal.ii ||
         (incumbent.ii() == goal.ii &&
          (goal.objective == Objective::none || incumbent.value() <= goal.target));
}

inline bool refutes(const Incumbent& incumbent, const Goal& goal) {
  return goal.objective == Objective::none ? incumbent.next_open_ii(goal.ii) > goal.ii
                                           : incumbent.objective_lower_bound(goal.ii) > goal.target;
}

/// What the incumbent says of the goal, or `if_open`.
inline Outcome outcome_of(const Incumbent& incumbent, const Goal& goal, Outcome if_open) {
  return meets(incumbent, goal)     ? Outcome::found
         : refutes(incumbent, goal) ? Outcome::refuted
                                    : if_open;
}

class Engine {
 public:
  virtual ~Engine() = default;

  /// Works on an open goal for about `ticks`, and reports its schedules and proofs to the
  /// incumbent. It keeps one search for each front.
  virtual Outcome attempt(const Goal& goal, Front front, std::int64_t ticks) = 0;
};

}  // namespace loopfold
