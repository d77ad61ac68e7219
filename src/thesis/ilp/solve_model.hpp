// Solves one integer program at one II: a schedule within the windows, and a checked bound.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "solver/core/budget.hpp"
#include "thesis/ilp/model_spec.hpp"
#include "thesis/lp/branch_and_cut.hpp"

namespace loopfold::ilp {

/// For a warm start, set `below` to the objective of a known schedule at this II: it narrows the
/// windows and prunes the search, and only a better schedule is returned.
using Goal = lp::IntegerGoal;

/// The proofs hold within the spec's windows, and so for the problem only with `whole_model`.
struct ModelResult {
  std::optional<Schedule> schedule = {};  ///< Within the windows, not shifted to 0.
  /// Proven: no schedule has a smaller objective. `Goal::below` if that leaves none that is wanted.
  std::int64_t objective_bound = 0;
  /// A claim, proven only if the bound bears it out: the schedule is optimal or, if absent, none
  /// that is wanted exists.
  bool finished = false;
  /// Set, as a message for an `Error`, if the model was too large to try.
  std::optional<std::string> refusal = {};
};

/// Throws `Error` if this build has no CBC, naming the method that needs it.
void require_cbc(Method method);

/// Narrows the windows first, unless the form is the printed one.
ModelResult solve_model(const Problem& problem, const ModelSpec& spec, const Goal& goal,
                        Budget& budget);

}  // namespace loopfold::ilp
