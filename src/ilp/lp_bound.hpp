// The bound method `lp`: the linear relaxation of a formulation, with its duals checked in
// integers.
#pragma once

#include <functional>
#include <vector>

#include "core/method.hpp"
#include "ilp/model_spec.hpp"
#include "ilp/refusal.hpp"

namespace loopfold::ilp {

struct LinearSolution {
  Relaxed relaxed = {};
  /// `[slot][operation]`: how much of the operation starts there. Empty unless it is optimal.
  std::vector<std::vector<double>> shares = {};
};

/// The spec has passed `refusal`.
LinearSolution solve_linear(const Problem& problem, const ModelSpec& spec, Budget& budget);

/// Hands the whole model at this II to `relax`, unless the dependences and limits alone refute it.
/// A bound left unfinished is raised to that of the earliest starts. Throws `Error` on a refusal.
Relaxed relax_at(const Problem& problem, const Options& options, Time ii, Purpose purpose,
                 const std::function<Relaxed(const ModelSpec&)>& relax);

/// The arguments must outlive the result, which throws `Error` at an II whose model is refused.
Relaxation lp_relaxation(const Problem& problem, const Options& options, Budget& budget);

}  // namespace loopfold::ilp
