// Checks the registers that a schedule gives to the values of files with named registers.
#pragma once

#include <string>
#include <vector>

#include "loopfold/result.hpp"
#include "solver/model/exact.hpp"

namespace loopfold::model {

/// Under an issue order its times are positions.
struct LiveRange {
  ResultOf of;
  const Value* value = nullptr;
  Exact from = 0;  ///< At least 0, and in the slot in which the value is written.
  Exact cycles = 0;
};

/// Appends a sentence per broken rule. `ranges` has every value of the problem, and
/// `schedule.registers` is empty or has a list per operation.
void check_assignment(const Problem& problem, const Schedule& schedule,
                      const std::vector<LiveRange>& ranges, std::vector<std::string>& violations);

}  // namespace loopfold::model
