#include "solver/verify/assignment.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <map>
#include <utility>

#include "solver/verify/occupancy.hpp"

namespace loopfold::model {
namespace {

class AssignmentChecker {
 public:
  AssignmentChecker(const Problem& problem, const Schedule& schedule,
                    std::vector<std::string>& violations)
      : problem_(problem), schedule_(schedule), violations_(violations) {}

  void run(const std::vector<LiveRange>& ranges) {
    if (!is_complete(ranges)) {
      return;
    }
    check_allowed(ranges);
    check_sharing(ranges);
    check_in_place();
    std::ranges::for_each(problem_.register_groups,
                          [&](const RegisterGroup& group) { check_group(group); });
  }

 private:
  [[nodiscard]] const RegisterFile& file_of(ResultOf of) const {
    return problem_
        .register_files[results_of(problem_.operations[of.operation])[of.result].register_file];
  }

  [[nodiscard]] bool is_named(ResultOf of) const { return !file_of(of).registers.empty(); }

  /// -1 where the schedule gives none.
  [[nodiscard]] int register_of(ResultOf of) const {
    const std::vector<int>& registers = schedule_.registers[of.operation];
    return of.result < std::ssize(registers) ? registers[of.result] : -1;
  }

  [[nodiscard]] const std::string& register_name(ResultOf of) const {
    return file_of(of).registers[register_of(of)];
  }

  [[nodiscard]] std::string value_name(ResultOf of) const {
    const Operation& operation = problem_.operations[of.operation];
    return results_of(operation).size() == 1
               ? fmt::format("the result of '{}'", operation.name)
               : fmt::format("result {} of '{}'", of.result, operation.name);
  }

  /// Whether there are registers to check, and just the named values have one.
  bool is_complete(const std::vector<LiveRange>& ranges) {
    if (schedule_.registers.empty()) {
      const auto named =
          std::ranges::find_if(ranges, [&](const LiveRange& range) { return is_named(range.of); });
      if (named != ranges.end()) {
        violations_.push_back(
            fmt::format("register file '{}' names its registers, and the schedule assigns none",
                        file_of(named->of).name));
      }
      return false;
    }
    const std::size_t before = violations_.size();
    for (std::size_t op = 0; op < problem_.operations.size(); ++op) {
      const std::size_t results = results_of(problem_.operations[op]).size();
      if (schedule_.registers[op].size() > results) {
        violations_.push_back(fmt::format("operation '{}' has {} registers for {} results",
                                          problem_.operations[op].name,
                                          schedule_.registers[op].size(), results));
      }
    }
    for (const LiveRange& range : ranges) {
      const RegisterFile& file = file_of(range.of);
      const int index = register_of(range.of);
      if (index == -1 && is_named(range.of)) {
        violations_.push_back(fmt::format("{} has no register", value_name(range.of)));
      } else if (index < -1 || index >= std::ssize(file.registers)) {
        violations_.push_back(fmt::format("{} has register {}, but register file '{}' names {}",
                                          value_name(range.of), index, file.name,
                                          file.registers.size()));
      }
    }
    return violations_.size() == before;
  }

  void check_allowed(const std::vector<LiveRange>& ranges) {
    for (const LiveRange& range : ranges) {
      const std::vector<int>& allowed = range.value->allowed;
      if (!allowed.empty() && std::ranges::find(allowed, register_of(range.of)) == allowed.end()) {
        violations_.push_back(fmt::format("{} is in register '{}', which it is not allowed",
                                          value_name(range.of), register_name(range.of)));
      }
    }
  }

  /// Each register in use is a pool of capacity 1.
  void check_sharing(const std::vector<LiveRange>& ranges) {
    std::map<std::pair<int, int>, int> pools;
    std::vector<ResultOf> examples;  // By pool.
    const Time period = schedule_.ii * problem_.issue_width.value_or(1);
    const bool is_ordered = problem_.issue_width.has_value();
    Occupancy occupancy(period, ranges.size(), ranges.size());
    for (const auto& [of, value, from, cycles] : ranges) {
      if (!is_named(of)) {
        continue;
      }
      if (cycles > period) {
        violations_.push_back(fmt::format(
            "{} is live for {} {}, so the next iteration overwrites it in register '{}': the {} {}",
            value_name(of), cycles, is_ordered ? "positions" : "cycles", register_name(of),
            is_ordered ? "kernel has" : "II is", period));
      }
      const auto [pool, is_new] = pools.try_emplace({value->register_file, register_of(of)},
                                                    static_cast<int>(pools.size()));
      if (is_new) {
        examples.push_back(of);
      }
      occupancy.hold(pool->second, of.operation, from, std::min<Exact>(cycles, period), 1);
    }
    for (const Overload& overload : occupancy.overloads(std::vector<Exact>(pools.size(), 1))) {
      const ResultOf example = examples[overload.pool];
      violations_.push_back(fmt::format(
          "register '{}' of '{}' holds {} values in {}: those of {}", register_name(example),
          file_of(example).name, overload.level,
          slots_of(overload, is_ordered ? "position" : "slot"), holders_of(problem_, overload)));
    }
  }

  void check_in_place() {
    for (const Dependence& dependence : problem_.dependences) {
      const ResultOf read{dependence.from, dependence.result};
      const ResultOf written{dependence.to, dependence.in_place.value_or(0)};
      if (dependence.in_place && register_of(read) != register_of(written)) {
        violations_.push_back(fmt::format("{} must replace {} in register '{}', but is in '{}'",
                                          value_name(written), value_name(read),
                                          register_name(read), register_name(written)));
      }
    }
  }

  void check_group(const RegisterGroup& group) {
    std::vector<int> row;
    for (const ResultOf of : group.values) {
      row.push_back(register_of(of));
    }
    if (std::ranges::find(group.allowed, row) != group.allowed.end()) {
      return;
    }
    std::string members;
    for (const ResultOf of : group.values) {
      members += fmt::format("{}{} in '{}'", members.empty() ? "" : ", ", value_name(of),
                             register_name(of));
    }
    violations_.push_back(fmt::format("no row of their register group allows {}", members));
  }

  const Problem& problem_;
  const Schedule& schedule_;
  std::vector<std::string>& violations_;
};

}  // namespace

void check_assignment(const Problem& problem, const Schedule& schedule,
                      const std::vector<LiveRange>& ranges, std::vector<std::string>& violations) {
  AssignmentChecker(problem, schedule, violations).run(ranges);
}

}  // namespace loopfold::model
