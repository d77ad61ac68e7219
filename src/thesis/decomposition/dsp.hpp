// Decomposed software pipelining (Wang, Eisenbeis, Jourdan and Su, 1994). A retiming gives the
// stages and leaves a graph without carried dependences. A list schedule of that graph is the
// kernel, and the II is the least at which copies of it can follow one another.
#pragma once

#include "solver/core/method.hpp"
#include "thesis/retiming/retiming.hpp"

namespace loopfold::decomposition {

/// Offers the schedule that list scheduling gives with these legal stages.
void schedule_kernel(const Task& task, const retiming::Stages& stages);

/// Retimes as the options say and schedules the kernel. Returns the stages.
retiming::Stages retime_and_schedule(const Task& task);

/// Spends up to `ticks` on the packing bound, unless the best schedule's II is proven already.
void try_packing_bound(const Task& task, std::int64_t ticks);

/// As section 5.2 of Ayala (2011) describes it: one list schedule, which keeps the retiming's
/// stages and repeats without overlap.
void run_published_dsp(const Task& task);

void run_dsp(const Task& task);

}  // namespace loopfold::decomposition
