// The choice of the unroll factor. Each factor that could still beat the best II per iteration
// takes turns, the most promising first.
#pragma once

#include <optional>

#include "solver/driver/variant.hpp"

namespace loopfold::solving {

struct ChosenFactor {
  int unroll = 1;
  std::optional<Schedule> schedule = {};
  std::vector<Time> least_iis = {};  ///< The lower bound at each factor, from 1 on.
  bool rests_on_floating_point = false;

  /// A factor that could still beat an II at the chosen one, or have a schedule if it is
  /// `infinity`.
  [[nodiscard]] std::optional<int> rival(Time ii) const;
};

/// Leaves a part of the budget for the objective, if there is one.
ChosenFactor choose_factor(const Problem& problem, const Options& options, Budget& budget,
                           const Start& start);

}  // namespace loopfold::solving
