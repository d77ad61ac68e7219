// The tables that follow the kernel: who holds which register, and when chained operands arrive.
#pragma once

#include <string>

#include "loopfold/result.hpp"

namespace loopfold::views::terminal {

/// Each is empty where there is nothing to show. The schedule has a start for each operation.
std::string register_tables(const Problem& problem, const Schedule& schedule);
std::string arrival_table(const Problem& problem, const Schedule& schedule);

}  // namespace loopfold::views::terminal
