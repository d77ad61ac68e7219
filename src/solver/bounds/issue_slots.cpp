#include "solver/bounds/issue_slots.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "solver/core/arithmetic.hpp"

namespace loopfold::bounds {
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

Time issue_bound(const Problem& problem) {
  Time bound = 0;
  for (const auto& [slots, operations] : slot_demands(problem)) {
    bound = std::max(bound, ceil_div(count(operations), count(slots)));
  }
  return bound;
}

}  // namespace loopfold::bounds
