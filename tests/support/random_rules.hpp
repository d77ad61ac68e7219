// The part of `random_problem` that adds several results, stage rules, named registers and a clock.
#pragma once

#include "loopfold/problem.hpp"
#include "solver/core/random.hpp"
#include "support/random_problem.hpp"

namespace loopfold::testing {

void draw_rules(Problem& problem, const Features& features, Random& random);

}  // namespace loopfold::testing
