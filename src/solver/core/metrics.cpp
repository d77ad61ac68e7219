#include "solver/core/metrics.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solver/core/arithmetic.hpp"

namespace loopfold {
namespace {

// A long distance at a large II passes 64 bits, though the number of live copies does not.
std::vector<Wide> exact_live_cycles(const Problem& problem, const Schedule& schedule) {
  std::vector<Wide> cycles(problem.operations.size());
  for (const Dependence& dependence : problem.dependences) {
    if (dependence.kind == DependenceKind::data && problem.operations[dependence.from].result) {
      const Wide read = schedule.starts[dependence.to] + Wide{dependence.distance} * schedule.ii;
      Wide& live = cycles[dependence.from];
      live = std::max(live, read - schedule.starts[dependence.from]);
    }
  }
  return cycles;
}

Wide expected_stalls(const Problem& problem, const Schedule& schedule) {
  Wide total = 0;
  for (const Dependence& dependence : problem.dependences) {
    if (dependence.late) {
      const Wide read = schedule.starts[dependence.to] + Wide{dependence.distance} * schedule.ii;
      const Wide arrival = schedule.starts[dependence.from] + Wide{dependence.late->latency};
      total += dependence.late->percent * std::max<Wide>(arrival - read, 0);
    }
  }
  return total;
}

}  // namespace

void normalise(Schedule& schedule) {
  schedule.alternatives.resize(schedule.starts.size());
  if (schedule.starts.empty()) {
    return;
  }
  const Time earliest = std::ranges::min(schedule.starts);
  for (Time& start : schedule.starts) {
    start -= earliest;
  }
}

Time schedule_length(const Problem& problem, const Schedule& schedule) {
  Time length = 0;
  for (int op = 0; op < count(problem.operations); ++op) {
    length = std::max(length, schedule.starts[op] + problem.operations[op].duration);
  }
  return length;
}

std::int64_t stage_count(const Schedule& schedule) {
  return schedule.starts.empty() ? 1 : std::ranges::max(schedule.starts) / schedule.ii + 1;
}

std::vector<Time> live_cycles(const Problem& problem, const Schedule& schedule) {
  std::vector<Time> cycles(problem.operations.size());
  std::ranges::transform(exact_live_cycles(problem, schedule), cycles.begin(), saturate);
  return cycles;
}

std::vector<std::int64_t> max_live(const Problem& problem, const Schedule& schedule) {
  if (problem.register_files.empty()) {
    return {};
  }
  const std::vector<Wide> cycles = exact_live_cycles(problem, schedule);
  std::vector<Wide> at_slot_zero(problem.register_files.size());
  std::vector<std::vector<std::pair<Time, std::int64_t>>> changes(problem.register_files.size());
  for (int op = 0; op < count(problem.operations); ++op) {
    const auto& value = problem.operations[op].result;
    if (!value) {
      continue;
    }
    const Time first = schedule.starts[op] % schedule.ii;
    const Wide end = first + cycles[op];
    const Wide stages = end / schedule.ii;
    at_slot_zero[value->register_file] += value->size * stages;
    changes[value->register_file].emplace_back(first, value->size);
    changes[value->register_file].emplace_back(static_cast<Time>(end - stages * schedule.ii),
                                               -value->size);
  }
  std::vector<std::int64_t> peaks;
  for (int file = 0; file < count(changes); ++file) {
    std::ranges::sort(changes[file]);
    Wide live = at_slot_zero[file];
    Wide peak = live;  // The level after the last change, which is also that before the first.
    for (const auto& change : changes[file]) {
      live += change.second;
      peak = std::max(peak, live);
    }
    peaks.push_back(saturate(peak));
  }
  return peaks;
}

std::int64_t objective_value(const Problem& problem, const Schedule& schedule,
                             Objective objective) {
  Wide total = 0;
  switch (objective) {
    case Objective::length:
      return schedule_length(problem, schedule);
    case Objective::weighted:
      for (int op = 0; op < count(problem.operations); ++op) {
        total += Wide{problem.operations[op].weight} * schedule.starts[op];
      }
      break;
    case Objective::registers:
      for (const std::int64_t peak : max_live(problem, schedule)) {
        total += peak;
      }
      break;
    case Objective::lifetimes: {
      const std::vector<Time> cycles = live_cycles(problem, schedule);
      for (int op = 0; op < count(problem.operations); ++op) {
        const auto& value = problem.operations[op].result;
        total += value ? Wide{value->size} * cycles[op] : 0;
      }
      break;
    }
    case Objective::stalls:
      total = expected_stalls(problem, schedule);
      break;
    case Objective::none:
      break;
  }
  return saturate(total);
}

bool within_limits(const Problem& problem, const Schedule& schedule) {
  const Limits& limits = problem.limits;
  if (schedule.ii < limits.min_ii.value_or(1) || schedule.ii > limits.max_ii.value_or(infinity) ||
      (limits.max_stages && stage_count(schedule) > *limits.max_stages) ||
      (limits.max_length && schedule_length(problem, schedule) > *limits.max_length)) {
    return false;
  }
  const std::vector<std::int64_t> peaks = max_live(problem, schedule);
  for (int file = 0; file < count(peaks); ++file) {
    if (peaks[file] > problem.register_files[file].capacity.value_or(infinity)) {
      return false;
    }
  }
  return true;
}

}  // namespace loopfold
