// Checks names, indices and ranges. It runs before every solve, so no message is built until
// something fails.
#include "solver/model/validate.hpp"

#include <fmt/core.h>

#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "loopfold/error.hpp"
#include "solver/model/delays.hpp"
#include "solver/model/ranges.hpp"
#include "solver/model/validate_order.hpp"

namespace loopfold::model {
namespace {

using Part = Fault::Part;

/// Open addressing, since `std::unordered_set` took a sixth of a small solve.
class NameSet {
 public:
  explicit NameSet(std::size_t size) : slots_(std::bit_ceil(2 * size + 1)) {}

  /// False if the name was there already.
  bool insert(const std::string& name) {
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = std::hash<std::string>{}(name)&mask;
    while (slots_[slot] != nullptr && *slots_[slot] != name) {
      slot = (slot + 1) & mask;
    }
    return std::exchange(slots_[slot], &name) == nullptr;
  }

 private:
  std::vector<const std::string*> slots_;
};

/// Empty for a delay or a period that is in range and has at most three decimals.
std::string decimal_fault(double number, double least) {
  if (!(number >= least)) {
    return fmt::format("must be at least {}, not {}", least, number);
  }
  if (number > max_magnitude) {
    return fmt::format("must be at most {}, not {}", max_magnitude, number);
  }
  if (from_thousandths(thousandths(number)) != number) {
    return fmt::format("must have at most three decimals, not {}", number);
  }
  return "";
}

/// Visits elements in file order and keeps the first fault.
class Validator {
 public:
  explicit Validator(const Problem& problem) : problem_(problem) {}

  std::optional<Fault> check_problem() {
    in_range("operations", std::ssize(problem_.operations), 0, max_operations);
    in_range("dependences", std::ssize(problem_.dependences), 0, max_dependences);
    check_list(Part::resource, problem_.resources);
    check_list(Part::register_file, problem_.register_files);
    check_list(Part::operation, problem_.operations);
    check_each(Part::dependence, problem_.dependences);
    check_each(Part::same_stage, problem_.same_stage);
    check_each(Part::register_group, problem_.register_groups);
    if (problem_.clock_period) {
      part_ = Part::clock;
      index_ = 0;
      report("clock_period", clock_period_fault(*problem_.clock_period));
    }
    if (const std::optional<Fault> fault = fault_ ? std::nullopt : find_order_fault(problem_)) {
      part_ = fault->part;
      index_ = fault->index;
      result_ = fault->result;
      fail(fault->key, fault->message);
    }
    return check_limits(problem_.limits);
  }

  std::optional<Fault> check_limits(const Limits& limits) {
    part_ = Part::limits;
    index_ = 0;
    in_range("min_ii", limits.min_ii.value_or(1), 1, max_time);
    in_range("max_ii", limits.max_ii.value_or(1), 1, max_time);
    in_range("max_stages", limits.max_stages.value_or(1), 1, max_time);
    in_range("max_length", limits.max_length.value_or(0), 0, max_time);
    return std::move(fault_);
  }

 private:
  template <typename Element>
  void check_list(Part part, const std::vector<Element>& list) {
    NameSet names(list.size());
    part_ = part;
    for (index_ = 0; !fault_ && index_ < std::ssize(list); ++index_) {
      if (list[index_].name.empty()) {
        fail("name", "the name is empty");
      } else if (!names.insert(list[index_].name)) {
        fail("name", "duplicate name");
      }
      check(list[index_]);
    }
  }

  template <typename Element>
  void check_each(Part part, const std::vector<Element>& list) {
    part_ = part;
    for (index_ = 0; !fault_ && index_ < std::ssize(list); ++index_) {
      check(list[index_]);
    }
  }

  void check(const Resource& resource) { in_range("capacity", resource.capacity, 0); }

  void check(const RegisterFile& file) {
    in_range("capacity", file.capacity.value_or(0), 0);
    if (file.registers.empty()) {
      return;
    }
    if (file.capacity && *file.capacity != std::ssize(file.registers)) {
      fail("capacity", fmt::format("capacity is {}, but the file names {} registers",
                                   *file.capacity, file.registers.size()));
    }
    NameSet names(file.registers.size());
    for (const std::string& name : file.registers) {
      if (name.empty()) {
        fail("registers", "a register has an empty name");
      } else if (!names.insert(name)) {
        fail("registers", fmt::format("duplicate register '{}'", name));
      }
    }
  }

  void check(const Operation& operation) {
    in_range("duration", operation.duration, 0);
    in_range("weight", operation.weight, 0);
    check(operation.uses);
    for (const std::vector<Use>& alternative : operation.alternatives) {
      check(alternative);
    }
    if (operation.result && !operation.results.empty()) {
      fail("results", "it has both 'result' and 'results'");
    }
    for (const Value& value : results_of(operation)) {
      ++result_;
      check(value);
    }
    result_ = -1;
    in_range("min_stage", operation.min_stage.value_or(0), 0);
    in_range("max_stage", operation.max_stage.value_or(0), 0);
    if (operation.delay_in != 0 || operation.delay_out != 0) {
      check_delays(operation);
    }
  }

  void check_delays(const Operation& operation) {
    report("delay_in", decimal_fault(operation.delay_in, 0));
    report("delay_out", decimal_fault(operation.delay_out, 0));
    if (!problem_.clock_period) {
      report(operation.delay_in != 0 ? "delay_in" : "delay_out",
             "needs a clock; give the problem a 'clock_period', or use --clock-period");
    }
  }

  void check(const Value& value) {
    in_list("register_file", value.register_file, problem_.register_files.size());
    in_range("size", value.size, 0);
    in_range("offset", value.offset, 0);
    if (fault_) {
      return;
    }
    const RegisterFile& file = problem_.register_files[value.register_file];
    if (!file.registers.empty() && value.size != 1) {
      fail("size", fmt::format("size must be 1, not {}, since register file '{}' names its "
                               "registers",
                               value.size, file.name));
    }
    if (!value.allowed.empty()) {
      need_names("allowed", file);
    }
    for (const int index : value.allowed) {
      in_list("allowed", index, file.registers.size());
    }
  }

  void need_names(std::string_view key, const RegisterFile& file) {
    if (file.registers.empty()) {
      fail(key, fmt::format("{} needs named registers, and register file '{}' has no 'registers'",
                            key, file.name));
    }
  }

  /// Null after a fault.
  const RegisterFile* file_of(std::string_view key, int op, int result) {
    if (fault_) {
      return nullptr;
    }
    const Operation& operation = problem_.operations[op];
    const std::span<const Value> results = results_of(operation);
    if (!is_index(result, results.size())) {
      fail(key, fmt::format("{} refers to result {} of '{}', which has {}", key, result,
                            operation.name, results.size()));
      return nullptr;
    }
    return &problem_.register_files[results[result].register_file];
  }

  void check(const std::vector<int>& same_stage) {
    for (const int op : same_stage) {
      in_list("operation", op, problem_.operations.size());
    }
  }

  void check(const RegisterGroup& group) {
    if (group.values.empty()) {
      fail("values", "it has no values");
    }
    std::vector<const RegisterFile*> files;
    for (const auto& [op, result] : group.values) {
      in_list("operation", op, problem_.operations.size());
      files.push_back(file_of("values", op, result));
      if (fault_) {
        return;
      }
      need_names("values", *files.back());
    }
    for (const std::vector<int>& row : group.allowed) {
      if (row.size() != files.size()) {
        fail("allowed",
             fmt::format("a row has {} registers for {} values", row.size(), files.size()));
        return;
      }
      for (std::size_t column = 0; column < row.size(); ++column) {
        in_list("allowed", row[column], files[column]->registers.size());
      }
    }
  }

  void check(const std::vector<Use>& uses) {
    for (const Use& use : uses) {
      in_list("resource", use.resource, problem_.resources.size());
      in_range("amount", use.amount, 0);
      in_range("offset", use.offset, 0);
      in_range("cycles", use.cycles, 1);
    }
  }

  void check(const Dependence& dependence) {
    in_list("from", dependence.from, problem_.operations.size());
    in_list("to", dependence.to, problem_.operations.size());
    in_range("latency", dependence.latency, -max_magnitude);
    in_range("distance", dependence.distance, 0);
    if (dependence.late) {
      in_range("late latency", dependence.late->latency, -max_magnitude);
      in_range("late percent", dependence.late->percent, 0, max_percent);
    }
    if (dependence.result != 0 || dependence.in_place) {
      check_value_read(dependence);
    }
  }

  void check_value_read(const Dependence& dependence) {
    const std::string_view key = dependence.result != 0 ? "result" : "in_place";
    if (dependence.kind != DependenceKind::data) {
      report(key, "needs a 'data' dependence, since one of kind 'order' reads no value");
    }
    const RegisterFile* read = file_of(key, dependence.from, dependence.result);
    const RegisterFile* written =
        dependence.in_place ? file_of("in_place", dependence.to, *dependence.in_place) : nullptr;
    if (written == nullptr) {
      return;
    }
    if (read != written) {
      fail("in_place", fmt::format("in_place joins values of two register files, '{}' and '{}'",
                                   read->name, written->name));
    }
    need_names("in_place", *read);
  }

  /// Does nothing if the complaint is empty.
  void report(std::string_view key, std::string_view complaint) {
    if (!complaint.empty()) {
      fail(key, fmt::format("{} {}", key, complaint));
    }
  }

  void in_range(std::string_view key, std::int64_t value, std::int64_t least,
                std::int64_t most = max_magnitude) {
    if (value < least || value > most) {
      fail_range(key, value, least, most);
    }
  }

  [[gnu::cold]] void fail_range(std::string_view key, std::int64_t value, std::int64_t least,
                                std::int64_t most) {
    fail(key, fmt::format("{} must be at {} {}, not {}", key, value < least ? "least" : "most",
                          value < least ? least : most, value));
  }

  void in_list(std::string_view key, int index, std::size_t size) {
    if (!is_index(index, size)) {
      fail_index(key, index, size);
    }
  }

  [[gnu::cold]] void fail_index(std::string_view key, int index, std::size_t size) {
    fail(key, fmt::format("{} is index {}, outside a list of {}", key, index, size));
  }

  static bool is_index(int index, std::size_t size) {
    return index >= 0 && std::cmp_less(index, size);
  }

  void fail(std::string_view key, std::string_view cause) {
    if (!fault_) {
      fault_ = Fault{part_, index_, key, fmt::format("{}: {}", element(), cause), result_};
    }
  }

  [[nodiscard]] std::string element() const {
    switch (part_) {
      case Part::resource:
        return named("resource", problem_.resources[index_].name);
      case Part::register_file:
        return named("register file", problem_.register_files[index_].name);
      case Part::operation:
        return named("operation", problem_.operations[index_].name);
      case Part::dependence:
        return named(problem_.dependences[index_]);
      case Part::limits:
        return "limits";
      case Part::same_stage:
        return named("same_stage list", "");
      case Part::register_group:
        return named("register group", "");
      case Part::hazard:
        return named("hazard", problem_.hazards[index_].name);
      case Part::clock:
      case Part::issue_width:
        return "the problem";
      case Part::problem:
        break;
    }
    return "the problem is too large";
  }

  [[nodiscard]] std::string named(std::string_view kind, const std::string& name) const {
    return name.empty() ? fmt::format("{} at index {}", kind, index_)
                        : fmt::format("{} '{}'", kind, name);
  }

  [[nodiscard]] std::string named(const Dependence& dependence) const {
    const std::vector<Operation>& operations = problem_.operations;
    if (!is_index(dependence.from, operations.size()) ||
        !is_index(dependence.to, operations.size())) {
      return named("dependence", "");
    }
    return fmt::format("dependence '{}' -> '{}'", operations[dependence.from].name,
                       operations[dependence.to].name);
  }

  const Problem& problem_;
  Part part_ = Part::problem;
  int index_ = 0;
  int result_ = -1;
  std::optional<Fault> fault_;
};

}  // namespace

std::optional<Fault> find_fault(const Problem& problem) {
  return Validator(problem).check_problem();
}

std::optional<Fault> find_fault(const Limits& limits) {
  const Problem empty;
  return Validator(empty).check_limits(limits);
}

std::string clock_period_fault(double period) { return decimal_fault(period, from_thousandths(1)); }

}  // namespace loopfold::model

namespace loopfold {

void validate(const Problem& problem) {
  if (const std::optional<model::Fault> fault = model::find_fault(problem)) {
    throw Error(fault->message);
  }
}

}  // namespace loopfold
