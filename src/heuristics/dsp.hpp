// Decomposed software pipelining (Wang, Eisenbeis, Jourdan and Su, 1994). A retiming gives the
// stages and leaves a graph without carried dependences. A list schedule of that graph is the
// kernel, and the II is the least at which copies of it can follow one another.
#pragma once

#include "core/method.hpp"
#include "retiming/retiming.hpp"

namespace loopfold::heuristics {

/// Offers the schedule that list scheduling gives with these legal stages.
void schedule_kernel(const Task& task, const retiming::Stages& stages);

/// Retimes as the options say and schedules the kernel. Returns the stages.
retiming::Stages retime_and_schedule(const Task& task);

/// Spends up to `ticks` on the above, if the II is open and no operation has alternatives. Filling
/// one slot after another packs awkward demands better than placing one operation after another,
/// but makes long schedules.
void try_dsp(const Task& task, std::int64_t ticks);

/// Spends up to `ticks` on the packing bound, unless the best schedule's II is proven already.
void try_packing_bound(const Task& task, std::int64_t ticks);

void run_dsp(const Task& task);

}  // namespace loopfold::heuristics
