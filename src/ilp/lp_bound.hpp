// The bound method `lp`: the linear relaxation of a formulation, with its duals checked in integers.
#pragma once

#include <vector>

#include "core/method.hpp"
#include "ilp/model_spec.hpp"

namespace loopfold::ilp {

struct LinearSolution {
  Relaxed relaxed = {};
  /// `[slot][operation]`: how much of the operation starts there. Empty unless it is optimal.
  std::vector<std::vector<double>> shares = {};
};

/// The spec has passed `refusal`.
LinearSolution solve_linear(const Problem& problem, const ModelSpec& spec, Budget& budget);

/// The arguments must outlive the result, which throws `Error` at an II whose model is refused.
Relaxation lp_relaxation(const Problem& problem, const Options& options, Budget& budget);

}  // namespace loopfold::ilp
