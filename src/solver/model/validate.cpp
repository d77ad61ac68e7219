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
#include "solver/model/ranges.hpp"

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
    part_ = Part::dependence;
    for (index_ = 0; !fault_ && index_ < std::ssize(problem_.dependences); ++index_) {
      check(problem_.dependences[index_]);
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

  void check(const Resource& resource) { in_range("capacity", resource.capacity, 0); }

  void check(const RegisterFile& file) { in_range("capacity", file.capacity.value_or(0), 0); }

  void check(const Operation& operation) {
    in_range("duration", operation.duration, 0);
    in_range("weight", operation.weight, 0);
    check(operation.uses);
    for (const std::vector<Use>& alternative : operation.alternatives) {
      check(alternative);
    }
    if (operation.result) {
      in_list("register_file", operation.result->register_file, problem_.register_files.size());
      in_range("size", operation.result->size, 0);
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
      fault_ = Fault{part_, index_, key, fmt::format("{}: {}", element(), cause)};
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

}  // namespace loopfold::model

namespace loopfold {

void validate(const Problem& problem) {
  if (const std::optional<model::Fault> fault = model::find_fault(problem)) {
    throw Error(fault->message);
  }
}

}  // namespace loopfold
