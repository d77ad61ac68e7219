#include "solver/model/rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <utility>

#include "solver/model/occupancy.hpp"

namespace loopfold::model {
namespace {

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
    measure_times();
    measure_stalls();
    check_registers();
    check_limits(problem_.limits, "the problem's", figures_, violations_);
    return std::move(figures_);
  }

 private:
  [[nodiscard]] Exact start(int op) const { return Exact{schedule_.starts[op]} - earliest_; }

  /// From the start of `from` to that of `to` in the iteration that depends on it.
  [[nodiscard]] Exact separation(const Dependence& dependence) const {
    return start(dependence.to) + Exact{dependence.distance} * schedule_.ii -
           start(dependence.from);
  }

  void check_dependences() {
    for (const Dependence& dependence : problem_.dependences) {
      const Exact missing = dependence.latency - separation(dependence);
      if (missing > 0) {
        const std::string& to = problem_.operations[dependence.to].name;
        violations_.push_back(fmt::format(
            "dependence '{}' -> '{}' (latency {}, distance {}) is broken by {} {}: they start at "
            "{} and {}, and the II is {}",
            problem_.operations[dependence.from].name, to, dependence.latency, dependence.distance,
            missing, missing == 1 ? "cycle" : "cycles", schedule_.starts[dependence.from],
            schedule_.starts[dependence.to], schedule_.ii));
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
    check_capacities("resource", problem_.resources, occupancy);
  }

  void measure_times() {
    Exact latest = 0;
    for (int op = 0; op < std::ssize(problem_.operations); ++op) {
      const Operation& operation = problem_.operations[op];
      latest = std::max(latest, start(op));
      figures_.length = std::max(figures_.length, start(op) + operation.duration);
      figures_.weighted += start(op) * operation.weight;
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

  void check_registers() {
    if (problem_.register_files.empty()) {
      return;
    }
    std::vector<Exact> live(problem_.operations.size());
    for (const Dependence& dependence : problem_.dependences) {
      if (dependence.kind == DependenceKind::data) {
        live[dependence.from] = std::max(live[dependence.from], separation(dependence));
      }
    }
    Occupancy occupancy(schedule_.ii, problem_.register_files.size(), live.size());
    for (int op = 0; op < std::ssize(live); ++op) {
      if (const std::optional<Value>& value = problem_.operations[op].result) {
        occupancy.hold(value->register_file, op, start(op) + kernel_shift(), live[op], value->size);
        figures_.lifetimes =
            std::min<Exact>(figures_.lifetimes + live[op] * value->size, largest_figure);
      }
    }
    figures_.max_live = check_capacities("register file", problem_.register_files, occupancy);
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
  std::vector<Exact> check_capacities(std::string_view kind, const std::vector<Pool>& pools,
                                      Occupancy& occupancy) {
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
                                        slots(overload), overload.level, holders(overload)));
    }
    return peaks;
  }

  static std::string slots(const Overload& overload) {
    return overload.first_slot == overload.last_slot
               ? fmt::format("slot {}", overload.first_slot)
               : fmt::format("slots {} to {}", overload.first_slot, overload.last_slot);
  }

  [[nodiscard]] std::string holders(const Overload& overload) const {
    std::string text;
    for (const int op : overload.first_holders) {
      text += fmt::format("{}'{}'", text.empty() ? "" : ", ", problem_.operations[op].name);
    }
    const std::size_t unnamed = overload.holder_count - overload.first_holders.size();
    return unnamed == 0 ? text : fmt::format("{} and {} more", text, unnamed);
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
