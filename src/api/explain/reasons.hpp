// Certificates and cores, put into words.
#pragma once

#include <optional>
#include <vector>

#include "api/explain/core.hpp"
#include "loopfold/explain.hpp"

namespace loopfold::explaining {

Reason reason_of(const Problem& problem, const Certificate& certificate);

/// The circuit that needs the largest II, whether or not it is what limits the problem.
/// It has no `ii_bound` if no II is large enough.
std::optional<Reason> critical_circuit(const Problem& problem);

/// The arguments that need no search and rule out every II below `ii`, which is at least 2:
/// the critical circuit, each full resource or group of units, full issue slots, and `min_ii`.
std::vector<Reason> classic_reasons(const Problem& problem, Time ii);

/// `ii_bound` is the II that the core is the argument for; absent if it rules out every II.
Reason search_reason(const Problem& problem, const Core& core, std::optional<Time> ii_bound);

}  // namespace loopfold::explaining
