// Column generation in two phases (Ayala 2011, section 3.4). Each round's duals, less what the best
// set of each slot could still gain, are a bound in integers, so stopping early loses no validity.
#pragma once

#include <optional>
#include <set>

#include "solver/core/method.hpp"
#include "thesis/ilp/master.hpp"
#include "thesis/ilp/slot_sets.hpp"

namespace loopfold::ilp {

/// Every set found so far, in any slot and at any II. Each round offers them to every slot.
using SetPool = std::set<SlotSet>;

/// Adds the singletons, then columns until no slot is overloaded. Absent if that succeeds, and
/// otherwise the outcome: the II is refuted, or the budget ended. The dependences and limits must
/// hold by themselves, as only the resources are relaxed.
std::optional<Relaxed> run_phase_one(Master& master, SlotSets& sets, SetPool& pool, Budget& budget);

/// For a master that has a solution, and whose value is at least `known_bound`.
Relaxed run_phase_two(Master& master, SlotSets& sets, SetPool& pool, double known_bound,
                      Budget& budget);

}  // namespace loopfold::ilp
