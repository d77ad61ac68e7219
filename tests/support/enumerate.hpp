// The oracle: exact answers for tiny problems (about 6 operations, small numbers) with every
// feature and objective. It shares no code with the library and assumes no horizon.
#pragma once

#include <cstdint>

#include "loopfold/result.hpp"

namespace loopfold::testing {

struct Optimum {
  Status status = Status::infeasible;  ///< Or `optimal`, which the other members describe.
  Time ii = 0;
  std::int64_t objective_value = 0;
  Schedule schedule = {};

  [[nodiscard]] bool feasible() const { return status == Status::optimal; }
};

/// The least II within the problem's limits, and the best objective there.
Optimum enumerate(const Problem& problem, Objective objective = Objective::length);

/// The best objective at this II. Infeasible outside the problem's `min_ii` and `max_ii`.
Optimum enumerate(const Problem& problem, Objective objective, Time ii);

}  // namespace loopfold::testing
