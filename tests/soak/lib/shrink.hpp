#pragma once

#include <functional>

#include "loopfold/problem.hpp"

namespace loopfold::soak {

/// Drops parts and lowers numbers, one at a time, for as long as the problem still `fails`.
Problem shrink(Problem problem, const std::function<bool(const Problem&)>& fails);

}  // namespace loopfold::soak
