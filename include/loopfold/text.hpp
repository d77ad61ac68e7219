#pragma once

#include <string>
#include <string_view>

#include "loopfold/problem.hpp"
#include "loopfold/result.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/verify.hpp"

// Text for a person at a terminal. The layout may change; programs should read the JSON.
namespace loopfold {

/// The verdict, the bounds, and the kernel as a slot-by-resource table. Throws `Error` on an
/// invalid problem, or a schedule that does not belong to it.
LOOPFOLD_API std::string to_text(const Problem& problem, const Result& result);
LOOPFOLD_API std::string to_text(const Problem& problem, const Bound& bound);
LOOPFOLD_API std::string to_text(const Problem& problem, const Verification& verification);

/// The text with control characters and broken UTF-8 written as escapes, such as `\x1b`.
/// `Error::what()` quotes names as they are, so pass it through this before printing it.
LOOPFOLD_API std::string printable(std::string_view text);

}  // namespace loopfold
