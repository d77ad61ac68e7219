// Gives registers to a schedule that was made without them: first fit in the order of time. A web
// that finds none free evicts the lightest webs, and those grow heavier each time.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/core/budget.hpp"
#include "solver/core/normal_form.hpp"

namespace loopfold {

struct ColouringPlan {
  std::int64_t steps_per_web = 0;
  std::uint64_t seed = 0;
  std::vector<int> start = {};  ///< Per web, the register that it had in a similar schedule.
};

/// Per web its register, or -1 where it found none, which proves nothing. The schedule keeps the
/// register capacities.
std::vector<int> colour_webs(const NormalForm& form, const Schedule& schedule,
                             const ColouringPlan& plan, Budget& budget);

/// Fills in `schedule.registers`, if a brief search finds them all.
bool assign_registers(const NormalForm& form, Schedule& schedule, Budget& budget);

}  // namespace loopfold
