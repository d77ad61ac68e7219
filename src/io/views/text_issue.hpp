// The kernel in the order in which it issues: a row per slot, and a column per issue slot.
#pragma once

#include <string>

#include "loopfold/result.hpp"

namespace loopfold::views::terminal {

/// Empty without an issue order. The schedule has a positive II and a start for each operation.
/// Throws `Error` if its issue slots are not the problem's.
std::string issue_table(const Problem& problem, const Schedule& schedule);

}  // namespace loopfold::views::terminal
