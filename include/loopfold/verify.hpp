#pragma once

#include <string>
#include <vector>

#include "loopfold/problem.hpp"
#include "loopfold/result.hpp"

namespace loopfold {

/// Each entry is one sentence, in the problem's own names.
struct Verification {
  /// Every broken rule and false claim.
  std::vector<std::string> violations = {};
  /// The claims of a result that were confirmed.
  std::vector<std::string> checked = {};
  /// The claims of a result that nothing here contradicts or confirms: they rest on the search.
  std::vector<std::string> unchecked = {};

  [[nodiscard]] bool ok() const { return violations.empty(); }
};

/// Checks every rule of the problem, and fills `violations` only. Without stage rules the earliest
/// start may be any number: figures count from it. `Schedule::alternatives` may be empty where no
/// operation has a choice. An unrolled schedule goes with the original problem. Throws `Error` on
/// an invalid problem.
LOOPFOLD_API Verification verify(const Problem& problem, const Schedule& schedule);

/// Checks the schedule as above, and the result's figures, bounds, status, limits and certificate.
/// These claim nothing: `Result::unclaimed`, an empty `max_live`, and a lower bound of 0 or less.
/// `Result::clock_period` replaces the problem's, and the sentences then say so.
LOOPFOLD_API Verification verify(const Problem& problem, const Result& result);

}  // namespace loopfold
