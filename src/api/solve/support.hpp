// Which method takes which feature. A method refuses by name what it would otherwise ignore.
#pragma once

#include "loopfold/solve.hpp"
#include "solver/model/features.hpp"

namespace loopfold::solving {

/// Both throw `Error` if the problem or the objective needs more than the method has.
void require_support(const model::Features& features, Method method);
void require_support(const model::Features& features, BoundMethod method);

}  // namespace loopfold::solving
