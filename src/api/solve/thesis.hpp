// The methods of the thesis, as `solve` and `bound` reach them. `src/api/thesis` defines these
// functions in the full build, and `src/api/left_out` in the core.
#pragma once

#include <string_view>

#include "loopfold/solve.hpp"
#include "solver/core/method.hpp"

namespace loopfold::solving {

/// Throws `Error` in the core, where `method` is missing; `instead` names one that is not.
void require_thesis(std::string_view method, std::string_view instead);

/// For every method but `auto` and `ims`.
void run_thesis_method(const Task& task);

/// For every method but `mii` and `packing`.
Relaxation thesis_relaxation(BoundMethod method, const Task& task);

}  // namespace loopfold::solving
