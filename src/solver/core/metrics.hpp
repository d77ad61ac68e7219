// The figures of a schedule, as the solvers compute them. The verifier has its own.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/core/normal_form.hpp"

namespace loopfold {

/// Shifts the earliest start to 0 and gives every operation an entry in `alternatives`.
void normalise(Schedule& schedule);
/// The same, but under stage rules it takes the least shift that keeps them. False if none does.
bool align(const NormalForm& form, Schedule& schedule);

/// A schedule under an issue order with positions as its unit of time, and back.
Schedule in_positions(const Schedule& schedule, int issue_width);
Schedule in_cycles(Schedule schedule, int issue_width);

// No start is negative in the schedules below.

/// From the earliest start.
Time schedule_length(const Problem& problem, const Schedule& schedule);
std::int64_t stage_count(const Schedule& schedule);
/// Per register file.
std::vector<std::int64_t> max_live(const NormalForm& form, const Schedule& schedule);
std::vector<std::int64_t> max_live(const Problem& problem, const Schedule& schedule);
/// Saturates at `infinity`.
std::int64_t objective_value(const NormalForm& form, const Schedule& schedule, Objective objective);
std::int64_t objective_value(const Problem& problem, const Schedule& schedule, Objective objective);

/// Whether the objective is a sum with a term for each operation, value or dependence.
constexpr bool is_linear(Objective objective) {
  return objective == Objective::weighted || objective == Objective::lifetimes ||
         objective == Objective::stalls;
}

/// Whether the limits and register capacities hold: the rules that heuristics tend to leave open.
bool within_limits(const NormalForm& form, const Schedule& schedule);

}  // namespace loopfold
