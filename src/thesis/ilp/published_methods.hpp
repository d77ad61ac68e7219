// The methods that climb from the MII with one printed model per II, and do nothing else:
// `ilp` (Ayala 2011, section 2.4) and `hybrid` (Algorithm 4).
#pragma once

#include "solver/core/method.hpp"
#include "thesis/retiming/retiming.hpp"

namespace loopfold::ilp {

/// Takes CBC's word for what a finished search tree shows, and tells the incumbent so. Throws
/// `Error` without CBC, or if the model at the least II is refused.
void run_published_ilp(const Task& task);

/// Solves decomp+ with these stages at rising IIs, until it has a solution. That proves nothing.
/// Throws `Error` if the model at the least II is refused.
void climb_with_stages(const Task& task, const retiming::Stages& stages);

/// Throws like `run_published_ilp`.
void run_published_hybrid(const Task& task);

}  // namespace loopfold::ilp
