#include "solver/verify/issue_order.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>

#include "solver/model/ranges.hpp"

namespace loopfold::model {
namespace {

Time residue(Exact time, Time period) {
  return static_cast<Time>((time % period + period) % period);
}

class OrderChecker {
 public:
  OrderChecker(const Problem& problem, const Schedule& schedule,
               std::vector<std::string>& violations)
      : problem_(problem),
        schedule_(schedule),
        violations_(violations),
        width_(problem.issue_width.value_or(1)) {}

  void run() {
    for (int op = 0; op < std::ssize(problem_.operations); ++op) {
      check_places(op);
    }
    check_collisions();
    std::ranges::for_each(problem_.dependences, [&](const Dependence& one) { check_order(one); });
    for (std::size_t index = 0; index < problem_.hazards.size(); ++index) {
      check_hazard(index);
    }
  }

 private:
  /// Pairs of a time within the kernel and an operation, in ascending order.
  using Timeline = std::vector<std::pair<Time, int>>;

  [[nodiscard]] const std::string& name(int op) const { return problem_.operations[op].name; }

  [[nodiscard]] Time period(GapUnit unit) const {
    return unit == GapUnit::cycles ? schedule_.ii : schedule_.ii * width_;
  }

  [[nodiscard]] Time kernel_time(int op, GapUnit unit) const {
    const Time slot = residue(schedule_.starts[op], schedule_.ii);
    return unit == GapUnit::cycles ? slot : slot * width_ + issue_slot_of(schedule_, op);
  }

  [[nodiscard]] Timeline timeline(const std::vector<int>& operations, GapUnit unit) const {
    Timeline times;
    times.reserve(operations.size());
    for (const int op : operations) {
      times.emplace_back(kernel_time(op, unit), op);
    }
    std::ranges::sort(times);
    return times;
  }

  void check_places(int op) {
    const Operation& operation = problem_.operations[op];
    const std::vector<int>& allowed = operation.issue_slots;
    if (const int taken = issue_slot_of(schedule_, op);
        !allowed.empty() && std::ranges::find(allowed, taken) == allowed.end()) {
      violations_.push_back(
          fmt::format("operation '{}' is in issue slot {}, which is not among its issue_slots",
                      name(op), taken));
    }
    const Time slot = kernel_time(op, GapUnit::cycles);
    const auto meant = [&](Time bound) { return bound < 0 ? schedule_.ii + bound : bound; };
    const auto report = [&](std::string_view relation, Time bound) {
      violations_.push_back(fmt::format(
          "operation '{}' is in slot {} of the kernel, {} of {}{}", name(op), slot, relation, bound,
          bound < 0 ? fmt::format(", which is {} at this II", meant(bound)) : ""));
    };
    if (operation.min_slot && slot < meant(*operation.min_slot)) {
      report("below its min_slot", *operation.min_slot);
    }
    if (operation.max_slot && slot > meant(*operation.max_slot)) {
      report("above its max_slot", *operation.max_slot);
    }
  }

  void check_collisions() {
    std::vector<int> all(problem_.operations.size());
    std::iota(all.begin(), all.end(), 0);
    const Timeline times = timeline(all, GapUnit::positions);
    for (std::size_t at = 1; at < times.size(); ++at) {
      if (const auto [position, op] = times[at]; position == times[at - 1].first) {
        violations_.push_back(fmt::format(
            "operations '{}' and '{}' both take issue slot {} in slot {} of the kernel",
            name(times[at - 1].second), name(op), position % width_, position / width_));
      }
    }
  }

  /// A `to` in an earlier cycle breaks the latency, which is reported with the other latencies.
  void check_order(const Dependence& dependence) {
    const int from = issue_slot_of(schedule_, dependence.from);
    const int to = issue_slot_of(schedule_, dependence.to);
    const bool in_one_cycle = positions_apart(problem_, schedule_, dependence) == to - from;
    if (dependence.latency == 0 && in_one_cycle && to <= from) {
      violations_.push_back(fmt::format(
          "dependence '{}' -> '{}' (latency 0, distance {}) is broken by the issue order: they "
          "take issue slots {} and {} of one cycle",
          name(dependence.from), name(dependence.to), dependence.distance, from, to));
    }
  }

  /// How the follower comes true after `opener`, as in "by 'b' after 2 cycles", if it does.
  [[nodiscard]] std::optional<std::string> match(int opener, const Follower& follower,
                                                 const Timeline& times, GapUnit unit) const {
    const Time first = (kernel_time(opener, unit) + follower.min_gap) % period(unit);
    const auto later = std::ranges::lower_bound(times, std::pair(first, 0));
    const auto [time, op] = later == times.end() ? times.front() : *later;
    const Time gap = follower.min_gap + residue(time - first, period(unit));
    if (gap > follower.max_gap) {
      return std::nullopt;
    }
    return fmt::format("by '{}' after {} {}{}", name(op), gap,
                       unit == GapUnit::cycles ? "cycle" : "position", gap == 1 ? "" : "s");
  }

  void check_hazard(std::size_t index) {
    const auto& [label, openers, followers, unit] = problem_.hazards[index];
    std::vector<Timeline> times;
    times.reserve(followers.size());
    for (const Follower& follower : followers) {
      times.push_back(timeline(follower.operations, unit));
    }
    for (const int opener : openers) {
      std::string matches;
      std::size_t matched = 0;
      for (; matched < followers.size(); ++matched) {
        const auto found = match(opener, followers[matched], times[matched], unit);
        if (!found) {
          break;
        }
        matches += (matched == 0 ? "" : " and ") + *found;
      }
      if (matched == followers.size()) {
        violations_.push_back(fmt::format(
            "hazard {} occurs: '{}' is followed {}",
            label.empty() ? fmt::format("at index {}", index) : fmt::format("'{}'", label),
            name(opener), matches));
      }
    }
  }

  const Problem& problem_;
  const Schedule& schedule_;
  std::vector<std::string>& violations_;
  int width_;
};

}  // namespace

Exact positions_apart(const Problem& problem, const Schedule& schedule,
                      const Dependence& dependence) {
  const Exact cycles = Exact{dependence.distance} * schedule.ii + schedule.starts[dependence.to] -
                       schedule.starts[dependence.from];
  return cycles * problem.issue_width.value_or(1) + issue_slot_of(schedule, dependence.to) -
         issue_slot_of(schedule, dependence.from);
}

void check_issue_shape(const Problem& problem, const Schedule& schedule,
                       std::vector<std::string>& violations) {
  const std::vector<int>& slots = schedule.issue_slots;
  if (!problem.issue_width) {
    if (!slots.empty()) {
      violations.emplace_back("the schedule has issue slots, but the problem has no issue_width");
    }
    return;
  }
  const int width = *problem.issue_width;
  if (schedule.ii > max_time / width) {
    violations.push_back(fmt::format("the II must be at most {} at an issue width of {}, not {}",
                                     max_time / width, width, schedule.ii));
  }
  if (slots.size() != problem.operations.size() && !(slots.empty() && width == 1)) {
    violations.push_back(fmt::format("the schedule has {} issue slots for {} operations",
                                     slots.size(), problem.operations.size()));
    return;
  }
  for (std::size_t op = 0; op < slots.size(); ++op) {
    if (slots[op] < 0 || slots[op] >= width) {
      violations.push_back(fmt::format("operation '{}' has issue slot {}, but they are 0 to {}",
                                       problem.operations[op].name, slots[op], width - 1));
    }
  }
}

void check_issue_order(const Problem& problem, const Schedule& schedule,
                       std::vector<std::string>& violations) {
  OrderChecker(problem, schedule, violations).run();
}

}  // namespace loopfold::model
