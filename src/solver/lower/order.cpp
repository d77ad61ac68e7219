#include "solver/lower/order.hpp"

#include <algorithm>

namespace loopfold::issue {

Order::Order(const Problem& given, const Loop& lowered)
    : stated(given),
      loop(lowered),
      problem(lowered.problem),
      width(*given.issue_width),
      dependences(lowered.problem.dependences) {
  std::ranges::copy(given.dependences, dependences.begin());
  for (const Operation& operation : problem.operations) {
    SlotSet own{operation.issue_slots.empty() ? (1U << width) - 1 : 0};
    for (const int slot : operation.issue_slots) {
      own.bits |= 1U << slot;
    }
    slots.push_back(own);
  }
}

SlotSet Order::slots_of(const std::vector<int>& operations) const {
  SlotSet all;
  for (const int op : operations) {
    all.bits |= slots[op].bits;
  }
  return all;
}

Time Order::least_gap(const Dependence& dependence) const {
  const Time by_cycles =
      dependence.latency * width + slots[dependence.to].first() - slots[dependence.from].last();
  return dependence.latency == 0 ? std::max<Time>(by_cycles, 1)
                                 : std::min(by_cycles, dependence.forwarded_at.value_or(infinity));
}

AllowedPositions::AllowedPositions(const Order& order, Time ii) : order_(order), ii_(ii) {
  const auto counted = [&](Time bound) { return bound < 0 ? ii + bound : bound; };
  for (const Operation& operation : order.problem.operations) {
    kernel_slots_.push_back({std::max<Time>(counted(operation.min_slot.value_or(0)), 0),
                             std::min(counted(operation.max_slot.value_or(-1)), ii - 1)});
  }
}

bool AllowedPositions::exist() const {
  return std::ranges::all_of(kernel_slots_, [](Range range) { return range.first <= range.last; });
}

bool AllowedPositions::admit_cycle(int op, Time cycle) const {
  const auto [first, last] = kernel_slots_[op];
  if (last - first + 1 == ii_) {
    return true;
  }
  const Time slot = floor_mod(cycle, ii_);
  return first <= slot && slot <= last;
}

bool AllowedPositions::admit(int op, Time position) const {
  return order_.slots[op].has(floor_mod(position, order_.width)) &&
         admit_cycle(op, floor_div(position, order_.width));
}

Time AllowedPositions::next(int op, Time position) const {
  const SlotSet own = order_.slots[op];
  while (!own.has(floor_mod(position, order_.width))) {
    ++position;
  }
  const Time cycle = floor_div(position, order_.width);
  return admit_cycle(op, cycle)
             ? position
             : (cycle + floor_mod(kernel_slots_[op].first - cycle, ii_)) * order_.width +
                   own.first();
}

Time AllowedPositions::previous(int op, Time position) const {
  const SlotSet own = order_.slots[op];
  while (!own.has(floor_mod(position, order_.width))) {
    --position;
  }
  const Time cycle = floor_div(position, order_.width);
  return admit_cycle(op, cycle)
             ? position
             : (cycle - floor_mod(cycle - kernel_slots_[op].last, ii_)) * order_.width + own.last();
}

}  // namespace loopfold::issue
