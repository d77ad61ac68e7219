#pragma once

#include <string>

#include "loopfold/io.hpp"

namespace loopfold::testing {

/// The problem as a file to reproduce a failure with: `ASSERT_EQ(...) << describe(problem)`.
/// A suite that links no writer gets its name, which holds its seed.
inline std::string describe(const Problem& problem) {
#ifdef LOOPFOLD_SOLVER_ONLY
  return "\n" + problem.name;
#else
  return "\n" + write_problem(problem, Format::json);
#endif
}

}  // namespace loopfold::testing
