#include "solver/lower/relaxation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <string>

#include "solver/core/tuning.hpp"
#include "solver/lower/issue_slots.hpp"

namespace loopfold::issue {
namespace {

int add_capacity(Problem& problem, std::int64_t capacity) {
  return problem.add_resource({fmt::format("r{}", problem.resources.size()), capacity});
}

// Hall's condition, for the unions of the sets that operations are confined to.
void add_issue_capacities(const Order& order, Problem& relaxed) {
  std::vector<SlotSet> sets{{(1U << order.width) - 1}};
  const auto add = [&](SlotSet set) {
    if (count(sets) < tuning::most_issue_slot_sets && std::ranges::count(sets, set) == 0) {
      sets.push_back(set);
    }
  };
  std::ranges::for_each(order.slots, add);
  for (int later = 1; later < count(sets); ++later) {
    for (int earlier = 1; earlier < later; ++earlier) {
      add({sets[earlier].bits | sets[later].bits});
    }
  }
  for (const SlotSet set : sets) {
    const int resource = add_capacity(relaxed, set.size());
    for (int op = 0; op < order.size(); ++op) {
      if (set.covers(order.slots[op])) {
        relaxed.operations[op].uses.push_back({resource});
      }
    }
  }
}

// At most, of these operations. A unit that they all begin on counts too.
std::int64_t most_per_cycle(const Order& order, const std::vector<int>& operations) {
  for (const Use& use : order.problem.operations[operations.front()].uses) {
    const auto fills = [&](const Use& other) {
      return other.resource == use.resource && other.offset == 0 &&
             2 * other.amount > order.problem.resources[use.resource].capacity;
    };
    if (std::ranges::all_of(operations, [&](int op) {
          return std::ranges::any_of(order.problem.operations[op].uses, fills);
        })) {
      return 1;
    }
  }
  return std::min(order.slots_of(operations).size(), count(operations));
}

std::vector<int> distinct(std::vector<int> operations) {
  std::ranges::sort(operations);
  operations.erase(std::ranges::unique(operations).begin(), operations.end());
  return operations;
}

// One side fills a resource, which the other side's operations would share. False if that would
// take more than `uses_left`.
bool keep_apart(const Order& order, const Hazard& hazard, Time first, Time last,
                std::int64_t& uses_left, Problem& relaxed) {
  const std::vector<int> openers = distinct(hazard.operations);
  const std::vector<int> followers = distinct(hazard.followed_by.front().operations);
  const Time span = last - first + 1;
  const auto add = [&](const std::vector<int>& opening, std::int64_t opener_amount,
                       std::int64_t follower_amount) {
    const int resource = add_capacity(relaxed, std::max(opener_amount, follower_amount));
    for (const int op : opening) {
      relaxed.operations[op].uses.push_back({resource, opener_amount, first, span});
    }
    for (const int op : followers) {
      relaxed.operations[op].uses.push_back({resource, follower_amount});
    }
  };
  const std::int64_t opening = most_per_cycle(order, openers);
  const std::int64_t following = most_per_cycle(order, followers);
  if (span == 1 && opening == 1) {
    add(openers, following, 1);
  } else if (following == 1 && count(openers) > 1 && span <= tuning::longest_shared_hazard) {
    add(openers, 1, span * opening);
  } else if (const std::int64_t uses = std::ssize(openers) * std::ssize(followers);
             uses <= uses_left) {
    uses_left -= uses;
    for (const int op : openers) {
      add({op}, following, 1);
    }
  } else {
    return false;
  }
  return true;
}

// The gaps in cycles that are forbidden whatever the issue slots.
void add_sure_part(const Order& order, const Hazard& hazard, std::int64_t& uses_left,
                   Problem& relaxed) {
  const Follower& follower = hazard.followed_by.front();
  const SlotSet from = order.slots_of(hazard.operations);
  const SlotSet to = order.slots_of(follower.operations);
  const Time first =
      std::max<Time>(ceil_div(follower.min_gap - to.first() + from.last(), order.width), 1);
  const Time last = floor_div(follower.max_gap - to.last() + from.first(), order.width);
  if (first <= last) {
    keep_apart(order, hazard, first, last, uses_left, relaxed);
  }
}

// In cycles a named value takes at least one. That is too much only if it can die in the cycle of
// its birth, and something later in that cycle rewrite its register.
bool holds_for_its_cycle(const Order& order, const LiveValue& value) {
  const auto writes_the_file = [&](int op) {
    return std::ranges::any_of(results_of(order.problem.operations[op]), [&](const Value& result) {
      return result.register_file == value.file;
    });
  };
  const int later_slots = order.width - 1 - order.slots[value.writer].first();
  return later_slots == 0 || std::ranges::any_of(value.reads, [&](const Read& read) {
           return read.latency > 0 ||
                  (read.latency == 0 &&
                   (read.op == value.writer || (later_slots == 1 && !writes_the_file(read.op))));
         });
}

Value& value_at(Problem& problem, ResultOf of) {
  Operation& operation = problem.operations[of.operation];
  return operation.result ? *operation.result : operation.results[of.result];
}

void drop_brief_values(const Order& order, Problem& relaxed) {
  const int unlimited = count(relaxed.register_files);
  for (const LiveValue& value : order.loop.values) {
    if (value.least_cycles > 0 && !holds_for_its_cycle(order, value)) {
      relaxed.register_files.resize(unlimited + 1);
      value_at(relaxed, {value.writer, value.result}) = {unlimited};
    }
  }
  const auto is_dropped = [&](ResultOf of) {
    return value_at(relaxed, of).register_file == unlimited;
  };
  for (Dependence& arc : relaxed.dependences) {
    if (arc.in_place &&
        (is_dropped({arc.from, arc.result}) || is_dropped({arc.to, *arc.in_place}))) {
      arc.in_place.reset();
    }
  }
  std::erase_if(relaxed.register_groups, [&](const RegisterGroup& group) {
    return std::ranges::any_of(group.values, is_dropped);
  });
  if (count(relaxed.register_files) > unlimited) {
    std::string& name = relaxed.register_files.back().name;
    do {
      name += '*';
    } while (std::ranges::count(relaxed.register_files, name, &RegisterFile::name) > 1);
  }
}

// A file of one register is held from each write until its slowest reader can come.
void add_lone_registers(const Order& order, Problem& relaxed) {
  std::map<int, int> resources;
  for (const LiveValue& value : order.loop.values) {
    Time cycles = 0;
    for (const Read& read : value.reads) {
      cycles = std::max(cycles, read.distance == 0 ? read.latency : 0);
    }
    if (cycles > 0 && value.size > 0 && order.problem.register_files[value.file].capacity == 1) {
      const auto [resource, is_new] = resources.try_emplace(value.file, count(relaxed.resources));
      if (is_new) {
        add_capacity(relaxed, 1);
      }
      relaxed.operations[value.writer].uses.push_back({resource->second, 1, 0, cycles});
    }
  }
}

}  // namespace

Relaxation::Relaxation(const Order& ordered) : order(ordered), problem(order.problem) {
  problem.issue_width.reset();
  problem.hazards.clear();
  for (int resource = 0; resource < count(problem.resources); ++resource) {
    problem.resources[resource].name = fmt::format("r{}", resource);
  }
  for (Operation& operation : problem.operations) {
    operation.weight = 0;
    operation.issue_slots.clear();
    operation.min_slot = operation.max_slot = operation.home_stage = std::nullopt;
  }
  for (Dependence& arc : problem.dependences) {
    if (arc.latency == 0 && order.slots[arc.to].last() <= order.slots[arc.from].first()) {
      arc.latency = 1;
    }
    arc.late.reset();
  }
  drop_brief_values(order, problem);
  std::int64_t uses_left = tuning::most_hazard_uses;
  for (const Hazard& hazard : order.problem.hazards) {
    const Follower& follower = hazard.followed_by.front();
    if (count(hazard.followed_by) > 1 || (hazard.unit != GapUnit::cycles && order.width > 1) ||
        !keep_apart(order, hazard, follower.min_gap, follower.max_gap, uses_left, problem)) {
      open_hazards.push_back(&hazard);
    }
  }
  first_implied = count(problem.resources);
  for (const Hazard* hazard : open_hazards) {
    if (order.is_pairwise(*hazard)) {
      add_sure_part(order, *hazard, uses_left, problem);
    }
  }
  add_issue_capacities(order, problem);
  add_lone_registers(order, problem);
}

Schedule Relaxation::lift(Schedule relaxed) const {
  relaxed.alternatives.resize(order.size());
  assign_issue_slots(order, relaxed);
  return relaxed;
}

Schedule Relaxation::lower(Schedule ordered) const {
  ordered.issue_slots.clear();
  for (int op = 0; op < count(ordered.registers); ++op) {
    const std::span<const Value> results = results_of(problem.operations[op]);
    for (int result = 0; result < count(ordered.registers[op]); ++result) {
      if (problem.register_files[results[result].register_file].registers.empty()) {
        ordered.registers[op][result] = -1;
      }
    }
  }
  return ordered;
}

}  // namespace loopfold::issue
