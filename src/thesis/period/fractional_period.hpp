// The optimal period of the basic cyclic scheduling problem (Ayala 2011, section 1.2.1), which has
// no resources and continuous time: the largest latency over distance of any circuit.
#pragma once

#include <optional>

#include "loopfold/result.hpp"

namespace loopfold::period {

/// 0 if no circuit has a positive latency. Absent if such a circuit has distance 0, or if the paths
/// would pass 64 bits once they are scaled by the denominator. The problem is valid.
std::optional<Ratio> fractional_period(const Problem& problem);

}  // namespace loopfold::period
