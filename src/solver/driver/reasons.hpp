// Why a problem has no schedule, in the user's names.
#pragma once

#include <optional>
#include <string>

#include "loopfold/result.hpp"

namespace loopfold::solving {

/// Names the operations that exceed a capacity by themselves, at any II. Absent if none does.
std::optional<std::string> find_overload(const Problem& problem);

std::string describe_zero_distance_circuit(const Problem& problem, const Certificate& circuit);

/// For a problem in which every II up to `last_ii` is refuted. Its limits are already
/// narrowed by those `asked` for in the options.
std::string describe_refuted_range(const Problem& problem, const Limits& asked,
                                   const std::optional<Certificate>& certificate, Time last_ii);

}  // namespace loopfold::solving
