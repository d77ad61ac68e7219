// Solves a model's linear relaxation, and claims only what the duals prove in integers.
#pragma once

#include "solver/core/method.hpp"
#include "thesis/lp/model.hpp"
#include "thesis/lp/simplex.hpp"

namespace loopfold::lp {

/// `simplex` holds `model`, whose objective is never negative. If the answer is complete and not a
/// refutation, `simplex` is left at the optimum.
Relaxed solve_relaxation(const Model& model, Simplex& simplex, Budget& budget);

}  // namespace loopfold::lp
