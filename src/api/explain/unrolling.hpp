// Whether another unroll factor would start iterations more often.
#pragma once

#include "api/explain/prober.hpp"
#include "api/explain/subject.hpp"
#include "api/explain/suggestions.hpp"

namespace loopfold::explaining {

/// At most one suggestion: the best factor that solving finds. It solves only where the fractional
/// bound leaves room.
Advice suggest_unrolling(const Subject& subject, const Explanation& explanation, Prober& prober);

}  // namespace loopfold::explaining
