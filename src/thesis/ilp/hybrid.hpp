// The method `hybrid` (Ayala 2011, section 5.3): a retiming fixes the stages, and the decomp+ model
// chooses only the slots. What that smaller model refutes holds for these stages alone.
#pragma once

#include <vector>

#include "solver/core/method.hpp"
#include "thesis/retiming/retiming.hpp"

namespace loopfold::ilp {

/// Throws `Error` without CBC, or if a model of the slots at the least II is too large.
void require_slot_model(const Task& task);

/// Looks for lower IIs with each of these legal retimings, and then for a better objective.
void search_slots(const Task& task, const std::vector<retiming::Stages>& retimings);

/// Throws like `require_slot_model`.
void run_hybrid(const Task& task);

}  // namespace loopfold::ilp
