// Which engines work on which kind of loop, and with what shares of a turn.
#pragma once

#include <optional>
#include <vector>

#include "solver/driver/portfolio.hpp"

namespace loopfold::solving {

/// What makes a loop hard.
enum class Difficulty {
  proof,      ///< A good schedule is easy to find.
  placement,  ///< Units are chosen or registers bind: the bounds are mostly right, but hard to
              ///< meet.
  packing,    ///< Many operations each take an irregular share of several resources.
};

/// `chooses_units` is of the user's problem, before any pooling.
Difficulty difficulty_of(const Task& task, const Loop& loop, bool chooses_units);

/// Each thread has its own seed and style of search. The exact search reads `packing` when it first
/// runs.
std::vector<Entry> engines_for(const Task& task, const Loop& loop, Difficulty difficulty,
                               const std::optional<Certificate>& packing, int thread);

}  // namespace loopfold::solving
