#include "solver/model/validate_order.hpp"

#include <fmt/core.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "solver/model/ranges.hpp"

namespace loopfold::model {
namespace {

class OrderValidator {
 public:
  explicit OrderValidator(const Problem& problem) : problem_(problem) {}

  std::optional<Fault> run() {
    if (problem_.issue_width) {
      in_range("issue_width", *problem_.issue_width, 1, max_issue_width);
      if (problem_.clock_period) {
        fail("issue_width", "issue_width cannot be combined with a clock period");
      }
    }
    check_each(Fault::Part::operation, problem_.operations);
    check_each(Fault::Part::dependence, problem_.dependences);
    check_each(Fault::Part::hazard, problem_.hazards);
    return std::move(fault_);
  }

 private:
  template <typename Element>
  void check_each(Fault::Part part, const std::vector<Element>& list) {
    part_ = part;
    for (index_ = 0; !fault_ && index_ < std::ssize(list); ++index_) {
      check(list[index_]);
    }
  }

  void check(const Operation& operation) {
    for (const int slot : operation.issue_slots) {
      check_member("issue_slots", slot, 0, problem_.issue_width.value_or(1) - 1);
    }
    check_member("min_slot", operation.min_slot, -max_magnitude);
    check_member("max_slot", operation.max_slot, -max_magnitude);
    check_member("home_stage", operation.home_stage, 0);
    if (!problem_.issue_width) {
      return;
    }
    int result = 0;
    for (const Value& value : results_of(operation)) {
      if (value.offset != 0) {
        fail("offset", "a result cannot have an offset in a problem with an 'issue_width'", result);
      }
      ++result;
    }
  }

  void check(const Dependence& dependence) {
    check_member("forwarded_at", dependence.forwarded_at, 1);
    if (dependence.forwarded_at && dependence.latency < 1) {
      fail("forwarded_at",
           fmt::format("forwarded_at needs a latency of at least 1, not {}", dependence.latency));
    }
  }

  void check(const Hazard& hazard) {
    need_width("", "a hazard");
    check_operations("operations", "operations", hazard.operations);
    if (hazard.followed_by.empty()) {
      fail("followed_by", "followed_by is empty");
    }
    if (hazard.unit != GapUnit::cycles && hazard.unit != GapUnit::positions) {
      fail("unit", "unit must be cycles or positions");
    }
    int number = 0;
    for (const auto& [operations, min_gap, max_gap] : hazard.followed_by) {
      const auto member = [&](std::string_view key) {
        return fmt::format("{} of follower {}", key, number);
      };
      check_operations("followed_by", member("operations"), operations);
      in_range("followed_by", min_gap, 1, max_magnitude, member("min_gap"));
      in_range("followed_by", max_gap, min_gap, max_magnitude, member("max_gap"));
      ++number;
    }
  }

  void check_operations(std::string_view key, std::string_view label,
                        const std::vector<int>& operations) {
    if (operations.empty()) {
      fail(key, fmt::format("{} is empty", label));
    }
    for (const int op : operations) {
      if (op < 0 || op >= std::ssize(problem_.operations)) {
        fail(key, fmt::format("{} has index {}, outside a list of {}", label, op,
                              problem_.operations.size()));
      }
    }
  }

  void check_member(std::string_view key, std::optional<std::int64_t> value, std::int64_t least,
                    std::int64_t most = max_magnitude) {
    if (value) {
      need_width(key, key);
      in_range(key, *value, least, most);
    }
  }

  void need_width(std::string_view key, std::string_view label) {
    if (!problem_.issue_width) {
      fail(key, fmt::format("{} needs an issue order; give the problem an 'issue_width'", label));
    }
  }

  /// `label` stands for the key in the message, if it is given.
  void in_range(std::string_view key, std::int64_t value, std::int64_t least, std::int64_t most,
                std::string_view label = "") {
    if (value < least || value > most) {
      fail(key, fmt::format("{} must be at {} {}, not {}", label.empty() ? key : label,
                            value < least ? "least" : "most", value < least ? least : most, value));
    }
  }

  void fail(std::string_view key, std::string cause, int result = -1) {
    if (!fault_) {
      fault_ = Fault{part_, index_, key, std::move(cause), result};
    }
  }

  const Problem& problem_;
  Fault::Part part_ = Fault::Part::issue_width;
  int index_ = 0;
  std::optional<Fault> fault_;
};

}  // namespace

std::optional<Fault> find_order_fault(const Problem& problem) {
  return OrderValidator(problem).run();
}

}  // namespace loopfold::model
