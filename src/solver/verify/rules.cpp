#include "solver/verify/rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <utility>

#include "solver/verify/arrivals.hpp"
#include "solver/verify/assignment.hpp"
#include "solver/verify/issue_order.hpp"
#include "solver/verify/occupancy.hpp"

namespace loopfold::model {
namespace {

bool has_stage_rules(const Problem& problem) {
  return !problem.same_stage.empty() ||
         std::ranges::any_of(problem.operations, [](const Operation& operation) {
           return operation.min_stage || operation.max_stage || operation.min_slot ||
                  operation.max_slot || operation.home_stage;
         });
}

class RuleChecker {
 public:
  RuleChecker(const Problem& problem, const Schedule& schedule,
              std::vector<std::string>& violations)
      : problem_(problem),
        schedule_(schedule),
        violations_(violations),
        earliest_(schedule.starts.empty() ? 0 : std::ranges::min(schedule.starts)) {}

  Figures run() {
    check_dependences();
    check_resources();
    if (problem_.issue_width) {
      check_issue_order(problem_, schedule_, violations_);
    }
    const bool is_staged = has_stage_rules(problem_);
    if (is_staged) {
      check_stages();
    }
    measure_times(is_staged ? std::max<Time>(earliest_, 0) : 0);
    measure_stalls();
    check_registers();
    if (problem_.clock_period) {
      check_arrivals(problem_, schedule_, violations_);
    }
    check_limits(problem_.limits, "the problem's", figures_, violations_);
    return std::move(figures_);
  }

 private:
  [[nodiscard]] Exact start(int op) const { return Exact{schedule_.starts[op]} - earliest_; }

  /// The positions in a cycle.
  [[nodiscard]] int width() const { return problem_.issue_width.value_or(1); }

  /// From the start of `from` to that of `to` in the iteration that depends on it.
  [[nodiscard]] Exact separation(const Dependence& dependence) const {
    return start(dependence.to) + Exact{dependence.distance} * schedule_.ii -
           start(dependence.from);
  }

  void check_dependences() {
    for (const Dependence& dependence : problem_.dependences) {
      const Exact missing = dependence.latency - separation(dependence);
      const std::optional<Time>& forwarded_at = dependence.forwarded_at;
      if (missing > 0 &&
          !(forwarded_at && positions_apart(problem_, schedule_, dependence) == *forwarded_at)) {
        const std::string& to = problem_.operations[dependence.to].name;
        violations_.push_back(fmt::format(
            "dependence '{}' -> '{}' (latency {}, distance {}) is broken by {} {}: they start at "
            "{} and {}, and the II is {}",
            problem_.operations[dependence.from].name, to, dependence.latency, dependence.distance,
            missing, missing == 1 ? "cycle" : "cycles", schedule_.starts[dependence.from],
            schedule_.starts[dependence.to], schedule_.ii));
        if (forwarded_at) {
          violations_.back() +=
              fmt::format("; it is forwarded at a gap of {} in positions, but theirs is {}",
                          *forwarded_at, positions_apart(problem_, schedule_, dependence));
        }
      }
    }
  }

  /// Null where the operation has none, or the schedule's choice is no choice.
  const std::vector<Use>* chosen_alternative(int op) {
    const Operation& operation = problem_.operations[op];
    const auto count = std::ssize(operation.alternatives);
    if (schedule_.alternatives.empty() && count > 1) {
      violations_.push_back(
          fmt::format("operation '{}' has {} alternatives, and the schedule chooses none",
                      operation.name, count));
      return nullptr;
    }
    const int choice = schedule_.alternatives.empty() ? 0 : schedule_.alternatives[op];
    if (choice >= 0 && choice < count) {
      return &operation.alternatives[choice];
    }
    if (choice != 0) {
      violations_.push_back(fmt::format("operation '{}' has no alternative {}: it has {}",
                                        operation.name, choice, count));
    }
    return nullptr;
  }

  void check_resources() {
    Occupancy occupancy(schedule_.ii, problem_.resources.size(), 2 * problem_.operations.size());
    for (int op = 0; op < std::ssize(problem_.operations); ++op) {
      const auto hold = [&](const std::vector<Use>& uses) {
        for (const Use& use : uses) {
          occupancy.hold(use.resource, op, start(op) + kernel_shift() + use.offset, use.cycles,
                         use.amount);
        }
      };
      hold(problem_.operations[op].uses);
      if (const std::vector<Use>* alternative = chosen_alternative(op)) {
        hold(*alternative);
      }
    }
    check_capacities("resource", "slot", problem_.resources, occupancy);
  }

  void check_stages() {
    if (earliest_ < 0) {
      const auto first = std::ranges::min_element(schedule_.starts) - schedule_.starts.begin();
      violations_.push_back(
          fmt::format("operation '{}' starts at {}, but with stage rules starts are at least 0",
                      problem_.operations[first].name, earliest_));
      return;
    }
    const auto stage = [&](int op) { return schedule_.starts[op] / schedule_.ii; };
    for (int op = 0; op < std::ssize(problem_.operations); ++op) {
      const Operation& operation = problem_.operations[op];
      figures_.overlap += operation.home_stage.value_or(stage(op)) == stage(op) ? 0 : 1;
      if (stage(op) < operation.min_stage.value_or(0)) {
        violations_.push_back(
            fmt::format("operation '{}' is in stage {}, below its min_stage of {}", operation.name,
                        stage(op), *operation.min_stage));
      }
      if (operation.max_stage && stage(op) > *operation.max_stage) {
        violations_.push_back(
            fmt::format("operation '{}' is in stage {}, above its max_stage of {}", operation.name,
                        stage(op), *operation.max_stage));
      }
    }
    for (const std::vector<int>& together : problem_.same_stage) {
      for (const int op : together) {
        if (const int first = together.front(); stage(op) != stage(first)) {
          violations_.push_back(fmt::format(
              "operations '{}' and '{}' must share a stage, but are in stages {} and {}",
              problem_.operations[first].name, problem_.operations[op].name, stage(first),
              stage(op)));
        }
      }
    }
  }

  /// `lead` is the number of cycles before the earliest start that count.
  void measure_times(Time lead) {
    Exact latest = 0;
    for (int op = 0; op < std::ssize(problem_.operations); ++op) {
      const Operation& operation = problem_.operations[op];
      latest = std::max(latest, lead + start(op));
      figures_.length = std::max(figures_.length, start(op) + operation.duration);
      figures_.weighted += (lead + start(op)) * operation.weight;
    }
    figures_.ii = schedule_.ii;
    figures_.stages = latest / schedule_.ii + 1;
  }

  void measure_stalls() {
    for (const Dependence& dependence : problem_.dependences) {
      if (const std::optional<Late>& late = dependence.late) {
        const Exact wait = std::max<Exact>(late->latency - separation(dependence), 0);
        figures_.stalls = std::min<Exact>(figures_.stalls + late->percent * wait, largest_figure);
      }
    }
  }

  /// In the order of the operations and their results.
  [[nodiscard]] std::vector<LiveRange> live_ranges() const {
    std::vector<LiveRange> ranges;
    ranges.reserve(problem_.operations.size());
    std::vector<std::size_t> first(problem_.operations.size());
    for (int op = 0; op < std::ssize(first); ++op) {
      first[op] = ranges.size();
      const Exact position = (start(op) + kernel_shift()) * width() + issue_slot_of(schedule_, op);
      int result = 0;
      for (const Value& value : results_of(problem_.operations[op])) {
        const bool is_named = !problem_.register_files[value.register_file].registers.empty();
        ranges.push_back({{op, result++}, &value, position + value.offset, is_named ? 1 : 0});
      }
    }
    for (const Dependence& dependence : problem_.dependences) {
      if (dependence.kind == DependenceKind::data &&
          !results_of(problem_.operations[dependence.from]).empty()) {
        LiveRange& range = ranges[first[dependence.from] + dependence.result];
        range.cycles = std::max(
            range.cycles, positions_apart(problem_, schedule_, dependence) - range.value->offset);
      }
    }
    return ranges;
  }

  void check_registers() {
    if (problem_.register_files.empty()) {
      return;
    }
    const std::vector<LiveRange> ranges = live_ranges();
    Occupancy occupancy(schedule_.ii * width(), problem_.register_files.size(), ranges.size());
    for (const auto& [of, value, from, cycles] : ranges) {
      occupancy.hold(value->register_file, of.operation, from, cycles, value->size);
      figures_.lifetimes =
          std::min<Exact>(figures_.lifetimes + cycles * value->size, largest_figure);
    }
    figures_.max_live =
        check_capacities("register file", problem_.issue_width ? "position" : "slot",
                         problem_.register_files, occupancy);
    check_assignment(problem_, schedule_, ranges, violations_);
  }

  /// Added to `start`, it gives a time in the slot that the schedule's author has in mind.
  [[nodiscard]] Exact kernel_shift() const {
    return earliest_ == 0 ? 0 : Exact{earliest_ % schedule_.ii} + schedule_.ii;
  }

  static Exact capacity_of(std::optional<std::int64_t> capacity) {
    return capacity ? *capacity : Exact{1} << 126;
  }

  /// Returns the peak of each pool.
  template <typename Pool>
  std::vector<Exact> check_capacities(std::string_view kind, std::string_view unit,
                                      const std::vector<Pool>& pools, Occupancy& occupancy) {
    std::vector<Exact> peaks = occupancy.peaks();
    const auto fits = [](Exact peak, const Pool& pool) {
      return peak <= capacity_of(pool.capacity);
    };
    if (std::equal(peaks.begin(), peaks.end(), pools.begin(), fits)) {
      return peaks;
    }
    std::vector<Exact> capacities;
    capacities.reserve(pools.size());
    for (const Pool& pool : pools) {
      capacities.push_back(capacity_of(pool.capacity));
    }
    for (const Overload& overload : occupancy.overloads(capacities)) {
      violations_.push_back(fmt::format("{} '{}' is over its capacity of {} in {}: {} held by {}",
                                        kind, pools[overload.pool].name, capacities[overload.pool],
                                        slots_of(overload, unit), overload.level,
                                        holders_of(problem_, overload)));
    }
    return peaks;
  }

  const Problem& problem_;
  const Schedule& schedule_;
  std::vector<std::string>& violations_;
  Time earliest_;
  Figures figures_;
};

bool has_shape(const Problem& problem, const Schedule& schedule,
               std::vector<std::string>& violations) {
  const std::size_t before = violations.size();
  const std::size_t operations = problem.operations.size();
  if (schedule.ii < 1) {
    violations.push_back(fmt::format("the II must be at least 1, not {}", schedule.ii));
  }
  if (schedule.starts.size() != operations) {
    violations.push_back(fmt::format("the schedule has {} starts for {} operations",
                                     schedule.starts.size(), operations));
  }
  if (!schedule.alternatives.empty() && schedule.alternatives.size() != operations) {
    violations.push_back(fmt::format("the schedule has {} alternatives for {} operations",
                                     schedule.alternatives.size(), operations));
  }
  if (!schedule.registers.empty() && schedule.registers.size() != operations) {
    violations.push_back(fmt::format("the schedule has {} lists of registers for {} operations",
                                     schedule.registers.size(), operations));
  }
  check_issue_shape(problem, schedule, violations);
  return violations.size() == before;
}

}  // namespace

std::optional<Figures> check_rules(const Problem& problem, const Schedule& schedule,
                                   std::vector<std::string>& violations) {
  if (!has_shape(problem, schedule, violations)) {
    return std::nullopt;
  }
  return RuleChecker(problem, schedule, violations).run();
}

void check_limits(const Limits& limits, std::string_view whose, const Figures& figures,
                  std::vector<std::string>& violations) {
  if (limits.min_ii && figures.ii < *limits.min_ii) {
    violations.push_back(
        fmt::format("the II is {}, below {} min_ii of {}", figures.ii, whose, *limits.min_ii));
  }
  const auto at_most = [&](std::string_view figure, Exact value, std::string_view key,
                           std::optional<std::int64_t> limit) {
    if (limit && value > *limit) {
      violations.push_back(
          fmt::format("the {} is {}, above {} {} of {}", figure, value, whose, key, *limit));
    }
  };
  at_most("II", figures.ii, "max_ii", limits.max_ii);
  at_most("stage count", figures.stages, "max_stages", limits.max_stages);
  at_most("length", figures.length, "max_length", limits.max_length);
}

}  // namespace loopfold::model
