#include "api/explain/issue_slots.hpp"

#include <fmt/core.h>

#include <string>

#include "api/explain/wording.hpp"
#include "solver/bounds/issue_slots.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::explaining {
namespace {

Reason issue_reason(const Problem& problem, int width, const bounds::SlotDemand& demand) {
  const auto& [slots, operations] = demand;
  Reason reason{.kind = Reason::Kind::issue,
                .ii_bound = needed_ii(count(operations), count(slots)),
                .operations = operations,
                .rules = {{Change::Kind::issue_width, 0, width}}};
  const std::string load = counted(count(operations), "operation");
  const std::string bound = quotient(count(operations), count(slots));
  if (count(slots) == width) {
    reason.text = fmt::format(
        "The issue slots are full: an iteration has {} and a cycle issues {}, so the II is at "
        "least {}.",
        load, width, bound);
    return reason;
  }
  std::vector<std::string> numbers;
  numbers.reserve(slots.size());
  for (const int slot : slots) {
    numbers.push_back(std::to_string(slot));
  }
  const bool is_one = slots.size() == 1;
  reason.text =
      fmt::format("Issue slot{} {} {} full: {} can take no other, so the II is at least {}.",
                  is_one ? "" : "s", listed(numbers), is_one ? "is" : "are", load, bound);
  reason.details = {names(problem.operations, operations)};
  for (const int op : operations) {
    reason.rules.push_back({Change::Kind::issue_slots, op});
  }
  return reason;
}

}  // namespace

std::vector<Reason> issue_reasons(const Problem& problem) {
  std::vector<Reason> reasons;
  for (const bounds::SlotDemand& demand : bounds::slot_demands(problem)) {
    reasons.push_back(issue_reason(problem, problem.issue_width.value_or(1), demand));
  }
  return reasons;
}

}  // namespace loopfold::explaining
