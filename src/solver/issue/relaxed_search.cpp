#include "solver/issue/relaxed_search.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <string>
#include <utility>

#include "solver/issue/seating.hpp"
#include "solver/portfolio/automatic.hpp"

namespace loopfold::issue {
namespace {

// Keeps operations out of the first or the last slots of the kernel, by a resource that `mark`
// fills from the slot in which the kernel begins.
bool bar_kernel_ends(const Order& order, Problem& problem, Operation& mark) {
  std::map<Time, int> resources;
  for (int op = 0; op < order.size(); ++op) {
    const Operation& operation = order.problem.operations[op];
    const Time at_start = std::max<Time>(operation.min_slot.value_or(0), 0);
    const Time at_end = -std::min<Time>(operation.max_slot.value_or(-1) + 1, 0);
    for (const Time slots : {at_start, -at_end}) {
      if (slots == 0) {
        continue;
      }
      const auto [known, is_new] = resources.try_emplace(slots, count(problem.resources));
      if (is_new) {
        problem.add_resource({fmt::format("r{}", known->second), order.width});
        mark.uses.push_back({known->second, order.width, 0, std::abs(slots)});
      }
      problem.operations[op].uses.push_back({known->second, 1, std::max<Time>(-slots, 0)});
    }
  }
  return !resources.empty();
}

// Longer than the name of any operation.
std::string unused_name(const Problem& problem) {
  const auto length = [](const Operation& operation) { return operation.name.size(); };
  return std::ranges::max_element(problem.operations, {}, length)->name + "*";
}

// Two further operations start in the last cycle of stage 0 and the first of stage 1. They would
// count for a length, so there they are left out.
void mark_kernel(const Order& order, Problem& problem) {
  Operation mark{.name = unused_name(problem), .min_stage = 1, .max_stage = 1};
  if (problem.limits.max_length || !bar_kernel_ends(order, problem, mark)) {
    return;
  }
  if (const auto stages = std::exchange(problem.limits.max_stages, std::nullopt)) {
    for (Operation& operation : problem.operations) {
      operation.max_stage = std::min(operation.max_stage.value_or(infinity), *stages - 1);
    }
  }
  const int first = problem.add_operation(std::move(mark));
  const int last = problem.add_operation({.name = unused_name(problem), .max_stage = 0});
  problem.add_dependence({first, last, -1, 0, DependenceKind::order});
}

Problem as_stated(const Order& order, Problem problem, Time ii, Objective objective) {
  if (objective != Objective::length) {
    mark_kernel(order, problem);
  }
  // A call counts the usable registers itself.
  for (RegisterFile& file : problem.register_files) {
    file.capacity = file.registers.empty() ? file.capacity : std::nullopt;
  }
  if (ii > 0) {
    problem.limits.min_ii = problem.limits.max_ii = ii;
  }
  return problem;
}

}  // namespace

RelaxedSearch::RelaxedSearch(const Order& order, const Relaxation& relaxation,
                             const Options& options, Time ii, Objective objective,
                             std::uint64_t seed)
    : order_(order),
      relaxation_(relaxation),
      problem_(as_stated(order, relaxation.problem, ii, objective)),
      options_{.objective = objective, .threads = options.threads, .seed = seed},
      call_(problem_, options_) {}

void RelaxedSearch::take_turn(Budget& budget, std::int64_t ticks) {
  if (incumbent().closed()) {
    return;
  }
  options_.effort = ceil_div(ticks, Budget::ticks_per_effort);
  Budget part = budget.part(ticks);
  solving::run_automatic({call_.task().problem, options_, part, call_.task().incumbent},
                         call_.loop());
  // The next turn begins anew, and should not take the same steps.
  options_.seed += options_.threads;
}

void RelaxedSearch::offer(const Schedule& ordered) {
  Schedule relaxed = relaxation_.adopt(ordered);
  if (count(problem_.operations) > order_.size()) {
    relaxed.starts.insert(relaxed.starts.end(), {relaxed.ii, relaxed.ii - 1});
    relaxed.registers.resize(relaxed.registers.empty() ? 0 : relaxed.starts.size());
  }
  call_.task().incumbent.offer(std::move(relaxed));
}

std::optional<Schedule> RelaxedSearch::schedule() {
  std::optional<Schedule> best = incumbent().schedule();
  if (best) {
    best->starts.resize(order_.size());
    best->alternatives.resize(order_.size());
    best->registers.resize(best->registers.empty() ? 0 : order_.size());
    seat(order_, *best);
  }
  return best;
}

}  // namespace loopfold::issue
