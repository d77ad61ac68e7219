// The kernel as a slot-by-resource table.
#pragma once

#include <string>

#include "loopfold/problem.hpp"
#include "loopfold/result.hpp"

namespace loopfold::views::terminal {

/// `problem` is unrolled as the schedule is. Throws `Error` when the schedule does not belong to
/// the problem.
std::string kernel_table(const Problem& problem, const Schedule& schedule);

}  // namespace loopfold::views::terminal
