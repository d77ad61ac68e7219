// Chooses the IIs to try, and reduces the clock and the objectives that `enumerate_slots` does not
// know to what it does.
#include "support/enumerate.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

#include "support/enumerate_slots.hpp"
#include "support/enumerate_stalls.hpp"

namespace loopfold::testing {
namespace {

bool can_chain(const Dependence& dependence) {
  return dependence.kind == DependenceKind::data && dependence.distance == 0;
}

/// A delay adds up along one dependence and then any of latency 0. All of such a walk chains just
/// if its ends are no further apart than the first latency, so a walk that is too slow for the
/// clock is a dependence of one cycle more.
Problem without_clock(const Problem& problem) {
  Problem plain = problem;
  plain.clock_period.reset();
  const auto exact = [](double delay) { return std::llround(delay * 1000); };
  const auto is_late = [&](int op, std::int64_t arrival) {
    return arrival + exact(problem.operations[op].delay_in) > exact(*problem.clock_period);
  };
  for (int op = 0; op < std::ssize(plain.operations); ++op) {
    plain.operations[op].delay_in = plain.operations[op].delay_out = 0;
    if (is_late(op, 0)) {
      plain.add_dependence({op, op, 1, 0, DependenceKind::order});
    }
  }
  for (const Dependence& first : problem.dependences) {
    std::set<std::pair<int, std::int64_t>> seen;
    std::vector<std::pair<int, std::int64_t>> open;
    if (can_chain(first)) {
      open.emplace_back(first.to, exact(problem.operations[first.from].delay_out));
    }
    while (!open.empty()) {
      const auto [op, arrival] = open.back();
      open.pop_back();
      if (!seen.emplace(op, arrival).second) {
        continue;
      }
      if (is_late(op, arrival)) {
        plain.add_dependence({first.from, op, first.latency + 1, 0, DependenceKind::order});
        continue;
      }
      for (const Dependence& next : problem.dependences) {
        if (can_chain(next) && next.from == op && next.latency == 0) {
          open.emplace_back(next.to, arrival + exact(problem.operations[op].delay_out));
        }
      }
    }
  }
  return plain;
}

/// Let each operation cover the cycles from its start to the end of its uses, latencies and
/// writes: its reach. Cutting a slot that none covers out of every turn of the kernel keeps every
/// rule and every stage, and lowers the II by one. So at the least II above `min_ii`, every slot is
/// covered.
std::vector<Time> reaches_of(const Problem& problem) {
  std::vector<Time> reaches;
  for (const Operation& operation : problem.operations) {
    Time reach = 1;
    const auto cover = [&](const std::vector<Use>& uses) {
      for (const Use& use : uses) {
        reach = std::max(reach, use.offset + use.cycles);
      }
    };
    cover(operation.uses);
    std::ranges::for_each(operation.alternatives, cover);
    for (const Value& value : results_of(operation)) {
      reach = std::max(reach, value.offset + 1);
    }
    reaches.push_back(reach);
  }
  for (const Dependence& dependence : problem.dependences) {
    reaches[dependence.from] = std::max(reaches[dependence.from], dependence.latency);
  }
  return reaches;
}

Problem without_uses(Problem problem) {
  for (Operation& operation : problem.operations) {
    operation.uses.clear();
    operation.alternatives.clear();
  }
  return problem;
}

Problem without_registers(Problem problem) {
  for (Operation& operation : problem.operations) {
    operation.result.reset();
    operation.results.clear();
  }
  for (Dependence& dependence : problem.dependences) {
    dependence.result = 0;
    dependence.in_place.reset();
  }
  problem.register_groups.clear();
  return problem;
}

/// Under stage rules the earliest starts need not be the shortest, so the limit is lowered until no
/// schedule is left.
Optimum shortest(Problem problem, Time ii) {
  Optimum best;
  for (Optimum any = enumerate_slots(problem, Objective::none, ii); any.feasible();
       any = enumerate_slots(problem, Objective::none, ii)) {
    const std::vector<Time>& starts = any.schedule.starts;
    for (int op = 0; op < std::ssize(starts); ++op) {
      any.objective_value = std::max(any.objective_value, starts[op] - std::ranges::min(starts) +
                                                              problem.operations[op].duration);
    }
    problem.limits.max_length = any.objective_value - 1;
    best = std::move(any);
    if (best.objective_value == 0) {
      break;
    }
  }
  return best;
}

/// An II with no schedule is refuted soonest without an objective, and on part of the rules.
Optimum best_at(const Problem& problem, Objective objective, Time ii,
                const std::vector<Time>& reaches) {
  const auto refutes = [&](const Problem& rules) {
    return !enumerate_slots(rules, Objective::none, ii, reaches).feasible();
  };
  if (ii < problem.limits.min_ii.value_or(1) || ii > problem.limits.max_ii.value_or(ii) ||
      (!problem.register_files.empty() &&
       (refutes(without_uses(problem)) || refutes(without_registers(problem)))) ||
      refutes(problem)) {
    return {};
  }
  if (objective == Objective::length && has_stage_rules(problem)) {
    return shortest(problem, ii);
  }
  return objective == Objective::stalls ? enumerate_stalls(problem, ii)
                                        : enumerate_slots(problem, objective, ii);
}

}  // namespace

Optimum enumerate(const Problem& problem, Objective objective, Time ii) {
  return best_at(problem.clock_period ? without_clock(problem) : problem, objective, ii, {});
}

Optimum enumerate(const Problem& problem, Objective objective) {
  if (problem.clock_period) {
    return enumerate(without_clock(problem), objective);
  }
  const std::vector<Time> reaches = reaches_of(problem);
  const Time last = std::accumulate(reaches.begin(), reaches.end(), Time{0});
  Time ii = problem.limits.min_ii.value_or(1);
  Optimum optimum = enumerate(problem, objective, ii);
  while (!optimum.feasible() && ++ii <= last) {
    optimum = best_at(problem, objective, ii, reaches);
  }
  return optimum;
}

}  // namespace loopfold::testing
