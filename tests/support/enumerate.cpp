// Tries every slot and alternative of every operation. With those fixed, resources are settled and
// the rest is a system of differences between starts, whose least solution is best for the length,
// the weighted sum and the limits. Registers add one more choice, the lifetime of each value, which
// is a limit on differences too. Lifetimes are tried upwards until a capacity or the best cost so
// far stops them, so no start needs a horizon.
#include "support/enumerate.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "support/enumerate_stalls.hpp"
#include "support/separations.hpp"

namespace loopfold::testing {
namespace {

constexpr std::int64_t no_cost = std::numeric_limits<std::int64_t>::max();

class Enumeration {
 public:
  /// Given `reaches`, it may skip schedules with a slot that no operation covers.
  Enumeration(const Problem& problem, Objective objective, Time ii, std::vector<Time> reaches = {})
      : problem_(problem),
        reaches_(std::move(reaches)),
        objective_(objective),
        ii_(ii),
        origin_(static_cast<int>(problem.operations.size())),
        slots_(origin_ + 1, -1),
        choices_(origin_),
        readers_(origin_),
        lifetimes_(origin_),
        held_(problem.resources.size() * ii),
        per_slot_(ii),
        levels_(2 * origin_ + 2, Separations(origin_ + 1)) {
    find_values();
    order_operations();
  }

  Optimum run() {
    if (add_rules(levels_[0])) {
      place(0);
    }
    return best_;
  }

 private:
  [[nodiscard]] Time wrap(Time time) const { return (time % ii_ + ii_) % ii_; }

  [[nodiscard]] bool counts_starts() const {
    return objective_ == Objective::length || objective_ == Objective::weighted;
  }

  /// Only operations that hold a resource or bound a lifetime need a slot. The first in the order
  /// takes slot 0. That is time 0 itself where it gives the objective a bound, and otherwise an
  /// operation, which saves trying every rotation.
  void order_operations() {
    const auto add = [&](int op) {
      if (std::ranges::find(order_, op) == order_.end()) {
        order_.push_back(op);
      }
    };
    for (const int op : values_) {
      add(op);
      for (const Dependence& reader : readers_[op]) {
        add(reader.to);
      }
    }
    for (int op = 0; op < origin_; ++op) {
      if (!problem_.operations[op].uses.empty() || !problem_.operations[op].alternatives.empty()) {
        add(op);
      }
    }
    order_.insert(counts_starts() ? order_.begin() : order_.end(), origin_);
  }

  /// Those in limited files come first: once they are fixed, a schedule is certain to be found.
  void find_values() {
    for (const Dependence& dependence : problem_.dependences) {
      if (dependence.kind == DependenceKind::data) {
        readers_[dependence.from].push_back(dependence);
      }
    }
    const bool costs = objective_ == Objective::registers || objective_ == Objective::lifetimes;
    for (int op = 0; op < origin_; ++op) {
      const std::optional<Value>& value = problem_.operations[op].result;
      if (!value || value->size == 0 || readers_[op].empty()) {
        continue;
      }
      if (problem_.register_files[value->register_file].capacity) {
        values_.insert(values_.begin(), op);
      } else if (costs) {
        values_.push_back(op);
      }
    }
  }

  bool add_rules(Separations& known) const {
    const Limits& limits = problem_.limits;
    for (int op = 0; op < origin_; ++op) {
      const Time duration = problem_.operations[op].duration;
      if (!known.require(origin_, op, 0) ||
          (limits.max_stages && !known.require(op, origin_, 1 - *limits.max_stages * ii_)) ||
          (limits.max_length && !known.require(op, origin_, duration - *limits.max_length))) {
        return false;
      }
    }
    return std::ranges::all_of(problem_.dependences, [&](const Dependence& dependence) {
      return known.require(dependence.from, dependence.to,
                           dependence.latency - dependence.distance * ii_);
    });
  }

  /// Requires a separation of two placed nodes, rounded up to one that their slots allow.
  bool require_aligned(Separations& known, int from, int to, Time least) const {
    return least == Separations::any ||
           known.require(from, to, least + wrap(slots_[to] - slots_[from] - least));
  }

  /// Adds the uses, or takes them back with `sign` -1. True if all that they touch is in capacity.
  bool hold(const std::vector<Use>& uses, Time slot, int sign) {
    bool fits = true;
    for (const Use& use : uses) {
      for (Time cycle = 0; cycle < use.cycles; ++cycle) {
        std::int64_t& level = held_[use.resource * ii_ + (slot + use.offset + cycle) % ii_];
        level += sign * use.amount;
        fits = fits && level <= problem_.resources[use.resource].capacity;
      }
    }
    return fits;
  }

  bool can_cover_every_slot() {
    if (reaches_.empty()) {
      return true;
    }
    std::ranges::fill(per_slot_, 0);
    Time spare = 0;
    for (int op = 0; op < origin_; ++op) {
      spare += slots_[op] < 0 ? reaches_[op] : 0;
      for (Time cycle = 0; slots_[op] >= 0 && cycle < reaches_[op]; ++cycle) {
        per_slot_[(slots_[op] + cycle) % ii_] = 1;
      }
    }
    return std::ranges::count(per_slot_, 0) <= spare;
  }

  void place(int depth) {
    if (!can_cover_every_slot() || least_cost(levels_[depth]) >= best_cost_) {
      return;
    }
    if (depth == std::ssize(order_)) {
      fix_lifetime(0, depth);
      return;
    }
    const int node = order_[depth];
    for (Time slot = 0; slot < (depth == 0 ? 1 : ii_) && best_cost_ > 0; ++slot) {
      slots_[node] = slot;
      if (node == origin_) {
        if (align(depth)) {
          place(depth + 1);
        }
      } else {
        choose_alternative(depth);
      }
    }
    slots_[node] = -1;
  }

  void choose_alternative(int depth) {
    const int op = order_[depth];
    const Operation& operation = problem_.operations[op];
    if (hold(operation.uses, slots_[op], 1) && align(depth)) {
      if (operation.alternatives.empty()) {
        place(depth + 1);
      }
      for (int choice = 0; choice < std::ssize(operation.alternatives); ++choice) {
        choices_[op] = choice;
        if (hold(operation.alternatives[choice], slots_[op], 1)) {
          place(depth + 1);
        }
        hold(operation.alternatives[choice], slots_[op], -1);
      }
    }
    hold(operation.uses, slots_[op], -1);
  }

  /// Derives the next level from the slot just chosen.
  bool align(int depth) {
    Separations& known = levels_[depth + 1] = levels_[depth];
    const int node = order_[depth];
    return std::all_of(order_.begin(), order_.begin() + depth, [&](int other) {
      return require_aligned(known, node, other, known.least(node, other)) &&
             require_aligned(known, other, node, known.least(other, node));
    });
  }

  void fix_lifetime(int index, int depth) {
    const Separations& known = levels_[depth];
    if (index == std::ssize(values_)) {
      record(known);
      return;
    }
    const int op = values_[index];
    for (lifetimes_[op] = least_lifetime(known, op); least_cost(known) < best_cost_;
         lifetimes_[op] = next_lifetime(op)) {
      Separations& next = levels_[depth + 1] = known;
      if (std::ranges::all_of(readers_[op], [&](const Dependence& reader) {
            return require_aligned(next, reader.to, op, reader.distance * ii_ - lifetimes_[op]);
          })) {
        fix_lifetime(index + 1, depth + 1);
      }
    }
    lifetimes_[op] = 0;
  }

  /// A lifetime ends in the slot of a reader.
  [[nodiscard]] Time next_lifetime(int op) const {
    const Time longer = lifetimes_[op] + 1;
    Time wait = ii_;
    for (const Dependence& reader : readers_[op]) {
      wait = std::min(wait, wrap(slots_[reader.to] - slots_[op] - longer));
    }
    return longer + wait;
  }

  [[nodiscard]] Time least_lifetime(const Separations& known, int op) const {
    Time cycles = lifetimes_[op];
    for (const Dependence& reader : readers_[op]) {
      cycles = std::max(cycles, known.least(op, reader.to) + reader.distance * ii_);
    }
    return cycles;
  }

  std::int64_t least_max_live(const Separations& known, int file) {
    std::ranges::fill(per_slot_, 0);
    std::int64_t everywhere = 0;
    std::int64_t somewhere = 0;  // The largest part of a turn among values not yet placed.
    std::int64_t total = 0;
    for (const int op : values_) {
      const Value value = problem_.operations[op].result.value_or(Value{});
      if (value.register_file != file) {
        continue;
      }
      const Time cycles = least_lifetime(known, op);
      total += value.size * cycles;
      everywhere += value.size * (cycles / ii_);
      for (Time cycle = 0; cycle < cycles % ii_; ++cycle) {
        if (slots_[op] < 0) {
          somewhere = std::max(somewhere, value.size);
        } else {
          per_slot_[(slots_[op] + cycle) % ii_] += value.size;
        }
      }
    }
    return std::max(everywhere + std::max(somewhere, std::ranges::max(per_slot_)),
                    (total + ii_ - 1) / ii_);
  }

  /// Of any schedule that extends the choices made; `no_cost` if a register file overflows.
  std::int64_t least_cost(const Separations& known) {
    std::int64_t cost = 0;
    for (int file = 0; !values_.empty() && file < std::ssize(problem_.register_files); ++file) {
      const std::int64_t peak = least_max_live(known, file);
      if (peak > problem_.register_files[file].capacity.value_or(no_cost)) {
        return no_cost;
      }
      cost += objective_ == Objective::registers ? peak : 0;
    }
    for (int op = 0; op < origin_; ++op) {
      const Operation& operation = problem_.operations[op];
      if (objective_ == Objective::length) {
        cost = std::max(cost, known.least(origin_, op) + operation.duration);
      } else if (objective_ == Objective::weighted) {
        cost += known.least(origin_, op) * operation.weight;
      } else if (objective_ == Objective::lifetimes && operation.result) {
        cost += least_lifetime(known, op) * operation.result->size;
      }
    }
    return cost;
  }

  void record(const Separations& known) {
    const std::int64_t cost = least_cost(known);
    if (cost >= best_cost_) {
      return;
    }
    std::vector<Time> starts(origin_);
    Time earliest = no_cost;
    for (int op = 0; op < origin_; ++op) {
      starts[op] = known.least(origin_, op);
      earliest = std::min(earliest, starts[op]);
    }
    for (Time& start : starts) {
      start -= earliest;
    }
    best_cost_ = cost;
    best_ = {Status::optimal, ii_, cost, {ii_, starts, choices_}};
  }

  const Problem& problem_;
  std::vector<Time> reaches_;
  Objective objective_;
  Time ii_;
  int origin_;  // The node for time 0; the nodes before it are the operations.
  std::vector<int> order_;
  std::vector<Time> slots_;  // -1 until placed.
  std::vector<int> choices_;
  std::vector<std::vector<Dependence>> readers_;
  std::vector<int> values_;      // The operations whose results matter.
  std::vector<Time> lifetimes_;  // 0 until fixed.
  std::vector<std::int64_t> held_;
  std::vector<std::int64_t> per_slot_;  // Scratch space.
  std::vector<Separations> levels_;     // One per depth of the search.
  std::int64_t best_cost_ = no_cost;
  Optimum best_;
};

/// Let each operation cover the cycles from its start to the end of its uses and latencies: its
/// reach. Cutting a slot that none covers out of every turn of the kernel keeps every rule and
/// lowers the II by one. So at the least II above `min_ii`, every slot is covered.
std::vector<Time> reaches_of(const Problem& problem) {
  std::vector<Time> reaches;
  for (const Operation& operation : problem.operations) {
    Time reach = 1;
    const auto cover = [&](const std::vector<Use>& uses) {
      for (const Use& use : uses) {
        reach = std::max(reach, use.offset + use.cycles);
      }
    };
    cover(operation.uses);
    std::ranges::for_each(operation.alternatives, cover);
    reaches.push_back(reach);
  }
  for (const Dependence& dependence : problem.dependences) {
    reaches[dependence.from] = std::max(reaches[dependence.from], dependence.latency);
  }
  return reaches;
}

Problem without_uses(Problem problem) {
  for (Operation& operation : problem.operations) {
    operation.uses.clear();
    operation.alternatives.clear();
  }
  return problem;
}

Problem without_registers(Problem problem) {
  for (RegisterFile& file : problem.register_files) {
    file.capacity.reset();
  }
  return problem;
}

/// An II with no schedule is refuted soonest without an objective, and on part of the rules.
Optimum best_at(const Problem& problem, Objective objective, Time ii,
                const std::vector<Time>& reaches) {
  const auto refutes = [&](const Problem& rules) {
    return !Enumeration(rules, Objective::none, ii, reaches).run().feasible();
  };
  if (ii < problem.limits.min_ii.value_or(1) || ii > problem.limits.max_ii.value_or(ii) ||
      (!problem.register_files.empty() &&
       (refutes(without_uses(problem)) || refutes(without_registers(problem)))) ||
      refutes(problem)) {
    return {};
  }
  return objective == Objective::stalls ? enumerate_stalls(problem, ii)
                                        : Enumeration(problem, objective, ii).run();
}

}  // namespace

Optimum enumerate(const Problem& problem, Objective objective, Time ii) {
  return best_at(problem, objective, ii, {});
}

Optimum enumerate(const Problem& problem, Objective objective) {
  const std::vector<Time> reaches = reaches_of(problem);
  const Time last = std::accumulate(reaches.begin(), reaches.end(), Time{0});
  Time ii = problem.limits.min_ii.value_or(1);
  Optimum optimum = enumerate(problem, objective, ii);
  while (!optimum.feasible() && ++ii <= last) {
    optimum = best_at(problem, objective, ii, reaches);
  }
  return optimum;
}

}  // namespace loopfold::testing
