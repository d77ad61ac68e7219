// A small part of a problem that is infeasible by itself.
#pragma once

#include <optional>
#include <vector>

#include "api/explain/prober.hpp"
#include "loopfold/explain.hpp"

namespace loopfold::explaining {

struct Core {
  Problem problem = {};
  std::vector<int> operations = {};  ///< Indices into the whole problem, like the next two.
  std::vector<int> dependences = {};
  std::vector<int> resources = {};
  std::vector<Change> rules = {};  ///< As in `Reason`.
  bool minimal = false;
};

enum class IiLimits { fixed, droppable };

/// Cuts down a problem that is known to be infeasible, as far as the budget allows.
Core minimise(const Problem& problem, IiLimits ii_limits, Prober& prober);

/// What an argument that needs no search is about, with every II up to `max_ii` as limits.
Problem core_of(const Problem& problem, const Reason& reason, std::optional<Time> max_ii);

/// Visits the uses of an operation, those of all its alternatives included.
template <typename Visit>
void for_each_use(const Operation& operation, Visit visit) {
  for (const Use& use : operation.uses) {
    visit(use);
  }
  for (const std::vector<Use>& alternative : operation.alternatives) {
    for (const Use& use : alternative) {
      visit(use);
    }
  }
}

}  // namespace loopfold::explaining
