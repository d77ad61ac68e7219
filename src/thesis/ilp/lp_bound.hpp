// The bound method `lp`: the linear relaxation of a formulation, with its duals checked in
// integers.
#pragma once

#include <functional>

#include "solver/core/method.hpp"
#include "thesis/ilp/formulation.hpp"
#include "thesis/ilp/model_spec.hpp"
#include "thesis/ilp/refusal.hpp"
#include "thesis/lp/simplex.hpp"

namespace loopfold::ilp {

/// The linear relaxation of a spec that has passed `refusal`, solved as far as the budget allows.
class LinearSolution {
 public:
  LinearSolution(const Problem& problem, const ModelSpec& spec, Budget& budget);

  [[nodiscard]] const Relaxed& relaxed() const { return relaxed_; }
  [[nodiscard]] bool is_optimal() const { return relaxed_.complete && !relaxed_.refuted; }
  /// How much of the operation starts in the slot, at the optimum.
  [[nodiscard]] double share(int operation, Time slot) const;

 private:
  ScheduleModel model_;
  lp::Simplex simplex_;
  Relaxed relaxed_;
};

/// Hands the whole model at this II to `relax`, unless the dependences and limits alone refute it.
/// Outside a published run, a bound left unfinished is raised to that of the earliest starts.
/// Throws `Error` on a refusal.
Relaxed relax_at(const Problem& problem, const Options& options, Time ii, Purpose purpose,
                 Budget& budget, const std::function<Relaxed(const ModelSpec&)>& relax);

/// The arguments must outlive the result, which throws `Error` at an II whose model is refused.
Relaxation lp_relaxation(const Problem& problem, const Options& options, Budget& budget);

}  // namespace loopfold::ilp
