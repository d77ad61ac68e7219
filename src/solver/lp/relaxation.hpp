// Solves a model's linear relaxation, and claims only what the duals prove in integers.
#pragma once

#include "solver/core/method.hpp"
#include "solver/lp/model.hpp"
#include "solver/lp/simplex.hpp"

namespace loopfold::lp {

/// `simplex` holds `model`, whose objective is never negative. If the answer is complete and not a
/// refutation, `simplex` is left at the optimum.
Relaxed solve_relaxation(const Model& model, Simplex& simplex, Budget& budget);

}  // namespace loopfold::lp
