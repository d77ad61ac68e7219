#include "api/explain/issue_slots.hpp"

#include <fmt/core.h>

#include <bit>
#include <cstdint>
#include <string>

#include "api/explain/wording.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::explaining {
namespace {

/// A bit for each issue slot.
using SlotSet = unsigned;

SlotSet all_slots(int width) { return (1U << static_cast<unsigned>(width)) - 1; }

SlotSet slots_allowed(const Operation& operation, int width) {
  SlotSet set = 0;
  for (const int slot : operation.issue_slots) {
    set |= 1U << static_cast<unsigned>(slot);
  }
  return set == 0 ? all_slots(width) : set;
}

/// Of the sets that lack some slot, the one with the most operations per slot. 0 if none has any.
SlotSet fullest_part(const Problem& problem, int width) {
  const SlotSet all = all_slots(width);
  std::vector<std::int64_t> confined(all + 1);
  for (const Operation& operation : problem.operations) {
    ++confined[slots_allowed(operation, width)];
  }
  for (SlotSet slot = 1; slot <= all; slot *= 2) {
    for (SlotSet set = 1; set <= all; ++set) {
      confined[set] += (set & slot) != 0 ? confined[set ^ slot] : 0;
    }
  }
  SlotSet best = 0;
  for (SlotSet set = 1; set < all; ++set) {
    if (confined[set] * (best == 0 ? 1 : std::popcount(best)) >
        confined[best] * std::popcount(set)) {
      best = set;
    }
  }
  return best;
}

SlotDemand demand_on(const Problem& problem, int width, SlotSet set) {
  SlotDemand demand;
  for (int slot = 0; slot < width; ++slot) {
    if ((set >> static_cast<unsigned>(slot) & 1U) != 0) {
      demand.slots.push_back(slot);
    }
  }
  for (int op = 0; op < count(problem.operations); ++op) {
    if ((slots_allowed(problem.operations[op], width) & ~set) == 0) {
      demand.operations.push_back(op);
    }
  }
  return demand;
}

Reason issue_reason(const Problem& problem, int width, const SlotDemand& demand) {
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

std::vector<SlotDemand> slot_demands(const Problem& problem) {
  if (!problem.issue_width) {
    return {};
  }
  const int width = *problem.issue_width;
  std::vector<SlotDemand> demands = {demand_on(problem, width, all_slots(width))};
  if (const SlotSet part = fullest_part(problem, width); part != 0) {
    demands.push_back(demand_on(problem, width, part));
  }
  return demands;
}

std::vector<Reason> issue_reasons(const Problem& problem) {
  std::vector<Reason> reasons;
  for (const SlotDemand& demand : slot_demands(problem)) {
    reasons.push_back(issue_reason(problem, problem.issue_width.value_or(1), demand));
  }
  return reasons;
}

}  // namespace loopfold::explaining
