#pragma once

#include <string>

#include "loopfold/options.hpp"
#include "loopfold/problem.hpp"

namespace loopfold {

/// CPLEX LP or free MPS.
enum class ProgramFormat { lp, mps };

/// The integer program of `options.formulation` at one II, for another solver. It keeps the limits
/// of the problem and of `options`. Its optimum is the best `options.objective` at that II, and it
/// is infeasible only if the II is. Throws `Error` on an invalid problem, an II outside the limits,
/// a model that is too large, alternatives, register capacities or a register objective.
LOOPFOLD_API std::string write_integer_program(const Problem& problem, Time ii,
                                               ProgramFormat format, const Options& options = {});

}  // namespace loopfold
