// The argument that the issue slots are full.
#pragma once

#include <vector>

#include "loopfold/explain.hpp"

namespace loopfold::explaining {

/// One for each of `bounds::slot_demands`.
std::vector<Reason> issue_reasons(const Problem& problem);

}  // namespace loopfold::explaining
