#pragma once

#include <string>

#include "loopfold/io.hpp"

namespace loopfold::testing {

/// The problem as a file to reproduce a failure with: `ASSERT_EQ(...) << describe(problem)`.
inline std::string describe(const Problem& problem) {
  return "\n" + write_problem(problem, Format::json);
}

}  // namespace loopfold::testing
