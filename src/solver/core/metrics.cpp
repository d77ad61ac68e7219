#include "solver/core/metrics.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solver/core/arithmetic.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold {
namespace {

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

bool align(const NormalForm& form, Schedule& schedule) {
  // The searches under an issue order place the kernel themselves.
  if (form.features.has(model::Feature::issue_order) && form.features.has_stage_rules()) {
    return true;
  }
  normalise(schedule);
  if (!form.features.has_stage_rules()) {
    return true;
  }
  const Problem& problem = form.problem;
  const Time ii = schedule.ii;
  Wide shift = 0;
  Wide most = model::max_time;
  for (int op = 0; op < count(problem.operations); ++op) {
    const Operation& operation = problem.operations[op];
    shift = std::max(shift, Wide{operation.min_stage.value_or(0)} * ii - schedule.starts[op]);
    const Wide last =
        operation.max_stage ? Wide{*operation.max_stage + 1} * ii - 1 : model::max_time;
    most = std::min(most, std::min<Wide>(last, model::max_time) - schedule.starts[op]);
  }
  // One II further on, the lists straddle the stages just as they did.
  most = std::min(most, shift + ii - 1);
  for (Wide tried = -1; tried != shift && shift <= most;) {
    tried = shift;
    for (const std::vector<int>& together : problem.same_stage) {
      if (together.empty()) {
        continue;
      }
      const auto [first, last] =
          std::ranges::minmax(together, {}, [&](int op) { return schedule.starts[op]; });
      const Wide slot = (schedule.starts[first] + shift) % ii;
      shift += slot + schedule.starts[last] - schedule.starts[first] >= ii ? ii - slot : 0;
    }
  }
  for (Time& start : schedule.starts) {
    start += saturate(shift);
  }
  return shift <= most;
}

Time schedule_length(const Problem& problem, const Schedule& schedule) {
  Time first = problem.operations.empty() ? 0 : infinity;
  Time end = 0;
  for (int op = 0; op < count(problem.operations); ++op) {
    first = std::min(first, schedule.starts[op]);
    end = std::max(end, schedule.starts[op] + problem.operations[op].duration);
  }
  return end - first;
}

std::int64_t stage_count(const Schedule& schedule) {
  return schedule.starts.empty() ? 1 : std::ranges::max(schedule.starts) / schedule.ii + 1;
}

std::vector<std::int64_t> max_live(const Problem& problem, const Schedule& schedule) {
  return max_live(NormalForm(problem), schedule);
}

Schedule in_positions(const Schedule& schedule, int issue_width) {
  Schedule finer{schedule.ii * issue_width, schedule.starts, schedule.alternatives,
                 schedule.registers};
  for (int op = 0; op < count(finer.starts); ++op) {
    finer.starts[op] = finer.starts[op] * issue_width + schedule.issue_slots[op];
  }
  return finer;
}

Schedule in_cycles(Schedule schedule, int issue_width) {
  schedule.ii /= issue_width;
  for (Time& start : schedule.starts) {
    schedule.issue_slots.push_back(static_cast<int>(floor_mod(start, issue_width)));
    start = floor_div(start, issue_width);
  }
  return schedule;
}

std::vector<std::int64_t> max_live(const NormalForm& form, const Schedule& schedule) {
  if (!schedule.issue_slots.empty()) {
    return max_live(form, in_positions(schedule, form.problem.issue_width.value_or(1)));
  }
  const std::size_t files = form.problem.register_files.size();
  std::vector<Wide> at_slot_zero(files);
  std::vector<std::vector<std::pair<Time, std::int64_t>>> changes(files);
  for (const LiveValue& value : form.values) {
    const Time first = value.birth(schedule) % schedule.ii;
    const Wide end = first + value.cycles(schedule);
    const Wide stages = end / schedule.ii;
    at_slot_zero[value.file] += value.size * stages;
    changes[value.file].reserve(files == 1 ? 2 * form.values.size() : 0);
    changes[value.file].emplace_back(first, value.size);
    changes[value.file].emplace_back(static_cast<Time>(end - stages * schedule.ii), -value.size);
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
  return objective_value(NormalForm(problem), schedule, objective);
}

std::int64_t objective_value(const NormalForm& form, const Schedule& schedule,
                             Objective objective) {
  const Problem& problem = form.problem;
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
      for (const std::int64_t peak : max_live(form, schedule)) {
        total += peak;
      }
      break;
    case Objective::lifetimes:
      for (const LiveValue& value : form.values) {
        total += Wide{value.size} * saturate(value.cycles(schedule));
      }
      break;
    case Objective::stalls:
      total = expected_stalls(problem, schedule);
      break;
    case Objective::overlap:
      for (int op = 0; op < count(problem.operations); ++op) {
        const std::int64_t stage = schedule.starts[op] / schedule.ii;
        total += problem.operations[op].home_stage.value_or(stage) == stage ? 0 : 1;
      }
      break;
    case Objective::none:
      break;
  }
  return saturate(total);
}

bool within_limits(const NormalForm& form, const Schedule& schedule) {
  const Problem& problem = form.problem;
  const Limits& limits = problem.limits;
  if (schedule.ii < limits.min_ii.value_or(1) || schedule.ii > limits.max_ii.value_or(infinity) ||
      (limits.max_stages && stage_count(schedule) > *limits.max_stages) ||
      (limits.max_length && schedule_length(problem, schedule) > *limits.max_length)) {
    return false;
  }
  if (!form.features.has(model::Feature::register_capacities)) {
    return true;
  }
  const std::vector<std::int64_t> peaks = max_live(form, schedule);
  for (int file = 0; file < count(peaks); ++file) {
    if (peaks[file] > problem.register_files[file].capacity.value_or(infinity)) {
      return false;
    }
  }
  return true;
}

}  // namespace loopfold
