#include "solver/lower/issue_slots.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "solver/core/metrics.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::issue {
namespace {

// An augmenting path, which moves earlier operations only if no slot is free.
bool find_slot(const Order& order, int op, std::vector<int>& holders, unsigned& visited) {
  for (const bool displaces : {false, true}) {
    for (int slot = 0; slot < order.width; ++slot) {
      if (!order.slots[op].has(slot) || (holders[slot] >= 0) != displaces ||
          (visited >> slot & 1U) != 0) {
        continue;
      }
      visited |= 1U << slot;
      if (!displaces || find_slot(order, holders[slot], holders, visited)) {
        holders[slot] = op;
        return true;
      }
    }
  }
  return false;
}

void assign_cycle(const Order& order, std::span<const int> operations, Schedule& schedule) {
  std::vector<int> holders(order.width, -1);
  for (const int op : operations) {
    unsigned visited = 0;
    find_slot(order, op, holders, visited);
  }
  for (int slot = 0; slot < order.width; ++slot) {
    if (holders[slot] >= 0) {
      schedule.issue_slots[holders[slot]] = slot;
    }
  }
}

// Pairs of operations of one cycle, of which the first must issue before the second: by a
// dependence, or because the second rewrites a register that the first still reads.
std::vector<Dependence> orders_within_cycles(const Order& order, const Schedule& schedule) {
  std::vector<Dependence> orders;
  for (const Dependence& arc : order.problem.dependences) {
    if (arc.latency == 0 &&
        schedule.starts[arc.to] - schedule.starts[arc.from] == lag(arc, schedule.ii)) {
      orders.push_back({arc.from, arc.to});
    }
  }
  if (schedule.registers.empty()) {
    return orders;
  }
  const auto cell = [&](const LiveValue& value, int op) {
    return std::tuple(value.file, schedule.registers[value.writer][value.result],
                      floor_mod(schedule.starts[op], schedule.ii));
  };
  std::map<std::tuple<int, int, Time>, int> writers;
  for (const LiveValue& value : order.loop.values) {
    if (schedule.registers[value.writer][value.result] >= 0) {
      writers.emplace(cell(value, value.writer), value.writer);
    }
  }
  for (const LiveValue& value : order.loop.values) {
    for (const Read& read : value.reads) {
      const auto found = writers.find(cell(value, read.op));
      if (found != writers.end() && found->second != read.op && found->second != value.writer) {
        orders.push_back({read.op, found->second});
      }
    }
  }
  return orders;
}

// The stage rules that are broken, and then the overlap.
std::pair<int, int> rate_shift(const Order& order, const AllowedPositions& allowed,
                               const Schedule& schedule, Time shift) {
  const auto stage = [&](int op) { return (schedule.starts[op] + shift) / schedule.ii; };
  const std::int64_t stages = order.problem.limits.max_stages.value_or(infinity);
  int broken = 0;
  int overlap = 0;
  for (int op = 0; op < order.size(); ++op) {
    const Operation& operation = order.problem.operations[op];
    const std::int64_t own = stage(op);
    const bool fits = own >= operation.min_stage.value_or(0) && own < stages &&
                      own <= operation.max_stage.value_or(infinity) &&
                      allowed.admit_cycle(op, schedule.starts[op] + shift);
    broken += fits ? 0 : 1;
    overlap += operation.home_stage.value_or(own) == own ? 0 : 1;
  }
  for (const std::vector<int>& together : order.problem.same_stage) {
    broken += static_cast<int>(
        std::ranges::count_if(together, [&](int op) { return stage(op) != stage(together[0]); }));
  }
  return {broken, overlap};
}

}  // namespace

void assign_issue_slots(const Order& order, Schedule& schedule) {
  std::vector<int> rank(order.size());
  const graph::Digraph orders(order.size(), orders_within_cycles(order, schedule));
  for (int place = 0; place < order.size(); ++place) {
    rank[orders.order()[place]] = place;
  }
  const auto slot_of = [&](int op) { return floor_mod(schedule.starts[op], schedule.ii); };
  std::vector<int> sorted(order.size());
  std::iota(sorted.begin(), sorted.end(), 0);
  std::ranges::sort(sorted, {}, [&](int op) { return std::tuple(slot_of(op), rank[op]); });
  schedule.issue_slots.assign(order.size(), 0);
  for (auto first = sorted.begin(); first != sorted.end();) {
    const auto end =
        std::find_if(first, sorted.end(), [&](int op) { return slot_of(op) != slot_of(*first); });
    assign_cycle(order, {first, end}, schedule);
    first = end;
  }
}

void place_kernel(const Order& order, Schedule& schedule, Budget& budget) {
  const Time given = std::ranges::min(schedule.starts);
  normalise(schedule);
  if (!order.is_staged()) {
    return;
  }
  // It only matters which operations begin or end a stage, and which stage that is.
  std::vector<Time> shifts;
  for (int op = 0; op < order.size(); ++op) {
    const Operation& operation = order.problem.operations[op];
    const std::int64_t stage = operation.home_stage.value_or(operation.min_stage.value_or(0));
    for (const Time cycle : {Time{0}, schedule.ii - 1, schedule.ii}) {
      const Time shift = saturating_product(stage, schedule.ii) + cycle - schedule.starts[op];
      shifts.push_back(shift < 0 ? floor_mod(shift, schedule.ii) : shift);
    }
  }
  std::ranges::sort(shifts);
  shifts.erase(std::ranges::unique(shifts).begin(), shifts.end());
  const AllowedPositions allowed(order, schedule.ii);
  const auto rated = [&](Time shift) {
    budget.spend(8 * order.size());
    return std::tuple{rate_shift(order, allowed, schedule, shift), shift};
  };
  auto best = rated(std::max<Time>(given, 0));
  // A large loop has time only for a sample of them.
  const auto step =
      static_cast<int>(ceil_div(std::ssize(shifts) * order.size(), tuning::most_rated_starts));
  for (int index = 0; index < count(shifts); index += step) {
    best = std::min(best, rated(shifts[index]));
  }
  for (Time& start : schedule.starts) {
    start += std::get<1>(best);
  }
}

}  // namespace loopfold::issue
