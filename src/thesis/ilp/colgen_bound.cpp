#include "thesis/ilp/colgen_bound.hpp"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "thesis/ilp/column_generation.hpp"
#include "thesis/ilp/lp_bound.hpp"

namespace loopfold::ilp {
namespace {

/// Whether each operation may spread evenly over the II cycles from its earliest start. That keeps
/// the dependences and loads all slots alike, so a cover with at most II sets solves phase 1.
bool can_spread_evenly(const Problem& problem, const ModelSpec& spec) {
  const std::optional<ModelSpec> narrow = narrowed(problem, spec, infinity);
  const auto is_wide = [&](Window window) {
    return window.latest - window.earliest + 1 >= spec.ii;
  };
  return narrow && std::ranges::all_of(narrow->windows, is_wide) &&
         std::ranges::all_of(held_at_start_only(problem), std::identity{});
}

/// What the formulation's own relaxation gives the master.
struct HeadStart {
  Relaxed relaxed = {};
  std::vector<std::vector<SlotSet>> sets = {};  // Per slot: they cover what the solution put there.
  bool solves_master = false;
};

HeadStart head_start(const Problem& problem, const ModelSpec& spec, SlotSets& sets,
                     Budget& budget) {
  constexpr std::int64_t whole = 1'000'000;  // Covers count in integers, so shares in millionths.
  const LinearSolution solution(problem, spec, budget);
  HeadStart start{.relaxed = solution.relaxed(), .solves_master = solution.is_optimal()};
  for (Time slot = 0; slot < spec.ii && solution.is_optimal(); ++slot) {
    std::vector<std::int64_t> needed;
    for (const int operation : sets.operations()) {
      const double share = std::max(solution.share(operation, slot), 0.0);
      needed.push_back(static_cast<std::int64_t>(share * whole));
    }
    const SlotSets::Cover cover = sets.cover(needed, budget);
    start.solves_master = start.solves_master && cover.slots <= whole && !budget.exhausted();
    start.sets.push_back(cover.sets);
  }
  return start;
}

/// False if that takes too much memory or the rest of the budget, and some are left out.
bool add_to_every_slot(Master& master, const std::vector<SlotSet>& sets, Budget& budget) {
  constexpr std::int64_t most_coefficients = 5'000'000;
  std::int64_t room = most_coefficients;
  for (const SlotSet& set : sets) {
    const std::int64_t coefficients = std::int64_t{count(set)} * master.slot_count();
    room -= coefficients;
    if (room < 0 || !budget.spend(20 * coefficients)) {
      return false;
    }
    for (int slot = 0; slot < master.slot_count(); ++slot) {
      master.add(slot, set);
    }
  }
  return true;
}

void add_head_start(Master& master, const HeadStart& start, SetPool& pool) {
  for (int slot = 0; slot < count(start.sets); ++slot) {
    for (const SlotSet& set : start.sets[slot]) {
      master.add(slot, set);
      pool.insert(set);
    }
  }
}

Relaxed relax_by_columns(const Problem& problem, const ModelSpec& spec, SetPool& pool,
                         Budget& budget) {
  assert(spec.form == Form::compact);
  SlotSets sets(problem, spec.ii, budget);
  std::erase_if(pool, [&](const SlotSet& set) { return !sets.admit(set, budget); });

  // The master summed over its slots is a far smaller program, and refutes most IIs.
  const int members = count(sets.operations());
  const SlotSets::Cover cover = sets.cover(std::vector<std::int64_t>(members, 1), budget);
  pool.insert(cover.sets.begin(), cover.sets.end());
  if (cover.slots > spec.ii) {
    return {.refuted = true};
  }
  if (budget.exhausted()) {
    return {.complete = false};
  }
  const bool has_solution = can_spread_evenly(problem, spec);
  if (has_solution && spec.objective == Objective::none) {
    return {};
  }

  // Where most slots hold one operation, the plain resource rows say little and the sets are few.
  const bool few_sets = members < 2 * cover.slots;
  const HeadStart start = few_sets ? HeadStart{} : head_start(problem, spec, sets, budget);
  if (start.solves_master || start.relaxed.refuted) {
    return start.relaxed;
  }
  if (budget.exhausted()) {
    return {.objective_bound = start.relaxed.objective_bound, .complete = false};
  }

  Master master(problem, spec, sets.operations());
  add_head_start(master, start, pool);
  const bool skips_phase_one = add_to_every_slot(master, cover.sets, budget) && has_solution;
  if (auto ended = skips_phase_one ? std::nullopt : run_phase_one(master, sets, pool, budget)) {
    ended->objective_bound = start.relaxed.objective_bound;
    return *ended;
  }
  return run_phase_two(master, sets, pool, start.relaxed.objective_bound, budget);
}

}  // namespace

Relaxation colgen_relaxation(const Problem& problem, const Options& options, Budget& budget) {
  return [&problem, &options, &budget, pool = SetPool()](Time ii) mutable {
    const auto relax = [&](const ModelSpec& spec) {
      return relax_by_columns(problem, spec, pool, budget);
    };
    return relax_at(problem, options, ii, Purpose::generate_columns, budget, relax);
  };
}

}  // namespace loopfold::ilp
