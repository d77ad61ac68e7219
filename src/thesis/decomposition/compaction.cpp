#include "thesis/decomposition/compaction.hpp"

#include <algorithm>
#include <cassert>
#include <optional>
#include <vector>

#include "solver/model/ranges.hpp"
#include "thesis/retiming/sweep.hpp"

namespace loopfold::decomposition {
namespace {

bool is_bound_to_slot(const Operation& operation) {
  return !operation.uses.empty() || !operation.alternatives.empty();
}

std::optional<Schedule> earliest_from(const retiming::Sweep& sweep, const Schedule& slots,
                                      Time origin, Budget& budget) {
  const Problem& problem = sweep.problem();
  const auto next_start = [&](int op, Time from) {
    const bool bound = is_bound_to_slot(problem.operations[op]);
    return std::min(bound ? from + floor_mod(slots.starts[op] - from, slots.ii) : from, infinity);
  };
  Schedule schedule = slots;
  for (int op = 0; op < count(schedule.starts); ++op) {
    schedule.starts[op] = next_start(op, origin);
  }
  const auto relax = [&](int index) {
    const Dependence& dependence = problem.dependences[index];
    const Time ready = saturate(schedule.starts[dependence.from] + lag(dependence, slots.ii));
    if (ready <= schedule.starts[dependence.to]) {
      return false;
    }
    schedule.starts[dependence.to] = next_start(dependence.to, ready);
    return true;
  };
  const auto never = [](const std::vector<int>&) { return false; };
  if (!sweep.settle(relax, never, budget) || std::ranges::max(schedule.starts) > model::max_time) {
    return std::nullopt;
  }
  return schedule;
}

}  // namespace

bool offer_compacted(const Task& task, const Schedule& schedule) {
  assert(schedule.ii >= 1 && schedule.starts.size() == task.problem.operations.size());
  constexpr int arcs_to_visit = 100'000;
  std::vector<Time> origins;
  for (const Time start : schedule.starts) {
    origins.push_back(floor_mod(start, schedule.ii));
  }
  std::ranges::sort(origins);
  origins.erase(std::ranges::unique(origins).begin(), origins.end());

  const retiming::Sweep sweep(task.problem);
  const int tries = 1 + arcs_to_visit / (sweep.graph().size() + sweep.graph().arc_count());
  const int stride = static_cast<int>(ceil_div(count(origins), tries));
  bool taken = false;
  for (int index = 0; index < count(origins); index += stride) {
    if (const auto earliest = earliest_from(sweep, schedule, origins[index], task.budget)) {
      taken = task.incumbent.offer(*earliest) || taken;
    }
  }
  return taken;
}

}  // namespace loopfold::decomposition
