// What would lower the II, found by solving changed problems.
#pragma once

#include <optional>
#include <vector>

#include "api/explain/prober.hpp"
#include "api/explain/subject.hpp"
#include "loopfold/explain.hpp"

namespace loopfold::explaining {

struct Advice {
  std::vector<Suggestion> suggestions = {};
  bool complete = true;
};

/// Changes that give an II below `ii_bound`, or any schedule at all if that is absent.
/// `obstacles` are the reasons that each rule this out, with the indices of the original.
Advice suggest(const Subject& subject, const std::vector<Reason>& obstacles,
               std::optional<Time> ii_bound, Prober& prober);

}  // namespace loopfold::explaining
