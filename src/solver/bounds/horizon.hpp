// How far a search must look before "none found" means "none exists".
#pragma once

#include "solver/core/normal_form.hpp"

namespace loopfold::bounds {

/// If any II within the limits has a schedule, one up to this has.
/// `form` is of `stated` lowered, which leaves out the forwarding.
Time last_useful_ii(const NormalForm& form, const Problem& stated);

/// If this II has a schedule, it has a best one for `length`, `weighted` or `none` whose starts lie
/// in 0 to this time, register capacities aside. Uses the stage and length limits, and circuits.
/// The problem's features are `supported::by_earliest_starts`.
Time last_useful_start(const Problem& problem, Time ii);

/// Whether a schedule at one II implies one at the next, so that one refutation covers all below.
bool feasibility_is_monotone(const NormalForm& form);

}  // namespace loopfold::bounds
