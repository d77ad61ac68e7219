// Tries every slot and alternative of every operation. With those fixed, resources are settled and
// the rest is a system of differences between starts, whose least solution is best for the length,
// the weighted sum and the limits. Registers add one more choice, the lifetime of each value, which
// is a limit on differences too. Lifetimes are tried upwards until a capacity or the best cost so
// far stops them, so no start needs a horizon. Named registers are assigned to the lifetimes that
// are certain so far, which fails at the latest once all are fixed.
#include "support/enumerate_slots.hpp"

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "support/enumerate_registers.hpp"
#include "support/separations.hpp"

namespace loopfold::testing {
namespace {

constexpr std::int64_t no_cost = std::numeric_limits<std::int64_t>::max();

/// A value whose lifetime matters.
struct Tracked {
  ResultOf of;
  Value value;
  bool is_named = false;
  std::vector<Dependence> readers = {};
  Time cycles = 0;  ///< How long it is live; until that is fixed, the least that any value is.
};

class Enumeration {
 public:
  Enumeration(const Problem& problem, Objective objective, Time ii, std::vector<Time> reaches)
      : problem_(problem),
        reaches_(std::move(reaches)),
        objective_(objective),
        ii_(ii),
        origin_(static_cast<int>(problem.operations.size())),
        slots_(origin_ + 1, -1),
        choices_(origin_),
        is_staged_(has_stage_rules(problem)),
        held_(problem.resources.size() * ii),
        per_slot_(ii),
        registers_(problem, ii) {
    find_values();
    levels_.assign(origin_ + values_.size() + 2, Separations(origin_ + 1));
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

  /// Only operations that hold a resource, bound a lifetime or share a stage need a slot. The first
  /// in the order takes slot 0. That is time 0 itself where stages or the objective depend on it,
  /// and otherwise an operation, which saves trying every rotation.
  void order_operations() {
    const auto add = [&](int op) {
      if (std::ranges::find(order_, op) == order_.end()) {
        order_.push_back(op);
      }
    };
    for (const std::vector<int>& together : problem_.same_stage) {
      std::ranges::for_each(together, add);
    }
    for (const Tracked& tracked : values_) {
      add(tracked.of.operation);
      for (const Dependence& reader : tracked.readers) {
        add(reader.to);
      }
    }
    for (int op = 0; op < origin_; ++op) {
      if (!problem_.operations[op].uses.empty() || !problem_.operations[op].alternatives.empty()) {
        add(op);
      }
    }
    order_.insert(counts_starts() || is_staged_ ? order_.begin() : order_.end(), origin_);
  }

  /// Those in limited files come first: once they are fixed, a schedule is certain to be found.
  void find_values() {
    const bool costs = objective_ == Objective::registers || objective_ == Objective::lifetimes;
    for (int op = 0; op < origin_; ++op) {
      int result = 0;
      for (const Value& value : results_of(problem_.operations[op])) {
        const RegisterFile& file = problem_.register_files[value.register_file];
        Tracked tracked{{op, result++}, value, !file.registers.empty()};
        tracked.cycles = tracked.is_named ? 1 : 0;
        for (const Dependence& one : problem_.dependences) {
          if (one.kind == DependenceKind::data && ResultOf{one.from, one.result} == tracked.of) {
            tracked.readers.push_back(one);
          }
        }
        const bool can_live = value.size > 0 && !tracked.readers.empty();
        if (tracked.is_named || (can_live && file.capacity)) {
          values_.insert(values_.begin(), tracked);
        } else if (can_live && costs) {
          values_.push_back(tracked);
        }
      }
    }
  }

  bool add_limits(Separations& known, int op) const {
    const Operation& operation = problem_.operations[op];
    const auto within = [&](std::int64_t stages) {
      return known.require(op, origin_, 1 - stages * ii_);
    };
    const Limits& limits = problem_.limits;
    if (!known.require(origin_, op, operation.min_stage.value_or(0) * ii_) ||
        (operation.max_stage && !within(*operation.max_stage + 1)) ||
        (limits.max_stages && !within(*limits.max_stages))) {
      return false;
    }
    // The length counts from time 0, or under stage rules from whichever operation is first.
    const int end = is_staged_ ? origin_ : origin_ + 1;
    for (int first = is_staged_ ? 0 : origin_; limits.max_length && first < end; ++first) {
      if (!known.require(op, first, operation.duration - *limits.max_length)) {
        return false;
      }
    }
    return true;
  }

  bool add_rules(Separations& known) const {
    for (int op = 0; op < origin_; ++op) {
      if (!add_limits(known, op)) {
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
    return std::all_of(order_.begin(), order_.begin() + depth,
                       [&](int other) {
                         return require_aligned(known, node, other, known.least(node, other)) &&
                                require_aligned(known, other, node, known.least(other, node));
                       }) &&
           share_stages(known, node);
  }

  /// Time 0 is in slot 0 here, so the starts of one stage differ as their slots do.
  bool share_stages(Separations& known, int node) const {
    return std::ranges::all_of(problem_.same_stage, [&](const std::vector<int>& together) {
      return std::ranges::count(together, node) == 0 ||
             std::ranges::all_of(together, [&](int other) {
               return slots_[other] < 0 ||
                      (known.require(node, other, slots_[other] - slots_[node]) &&
                       known.require(other, node, slots_[node] - slots_[other]));
             });
    });
  }

  void fix_lifetime(int index, int depth) {
    const Separations& known = levels_[depth];
    if (index == std::ssize(values_)) {
      record(known);
      return;
    }
    Tracked& tracked = values_[index];
    const Time unfixed = tracked.cycles;
    for (tracked.cycles = least_lifetime(known, tracked); least_cost(known) < best_cost_;
         tracked.cycles = next_lifetime(tracked)) {
      Separations& next = levels_[depth + 1] = known;
      const Time end = tracked.value.offset + tracked.cycles;
      if (std::ranges::all_of(tracked.readers, [&](const Dependence& reader) {
            return require_aligned(next, reader.to, reader.from, reader.distance * ii_ - end);
          })) {
        fix_lifetime(index + 1, depth + 1);
      }
    }
    tracked.cycles = unfixed;
  }

  /// The slot in which the value is written; -1 until its operation is placed.
  [[nodiscard]] Time written(const Tracked& tracked) const {
    const Time slot = slots_[tracked.of.operation];
    return slot < 0 ? -1 : (slot + tracked.value.offset) % ii_;
  }

  /// A lifetime ends in the slot of a reader.
  [[nodiscard]] Time next_lifetime(const Tracked& tracked) const {
    const Time longer = tracked.cycles + 1;
    Time wait = ii_;
    for (const Dependence& reader : tracked.readers) {
      wait = std::min(wait, wrap(slots_[reader.to] - written(tracked) - longer));
    }
    return longer + wait;
  }

  [[nodiscard]] Time least_lifetime(const Separations& known, const Tracked& tracked) const {
    Time cycles = tracked.cycles;
    for (const Dependence& reader : tracked.readers) {
      cycles = std::max(cycles, known.least(reader.from, reader.to) + reader.distance * ii_ -
                                    tracked.value.offset);
    }
    return cycles;
  }

  std::int64_t least_max_live(const Separations& known, int file) {
    std::ranges::fill(per_slot_, 0);
    std::int64_t everywhere = 0;
    std::int64_t somewhere = 0;  // The largest part of a turn among values not yet placed.
    std::int64_t total = 0;
    for (const Tracked& tracked : values_) {
      const Value& value = tracked.value;
      if (value.register_file != file) {
        continue;
      }
      const Time cycles = least_lifetime(known, tracked);
      const Time first = written(tracked);
      total += value.size * cycles;
      everywhere += value.size * (cycles / ii_);
      for (Time cycle = 0; cycle < cycles % ii_; ++cycle) {
        if (first < 0) {
          somewhere = std::max(somewhere, value.size);
        } else {
          per_slot_[(first + cycle) % ii_] += value.size;
        }
      }
    }
    return std::max(everywhere + std::max(somewhere, std::ranges::max(per_slot_)),
                    (total + ii_ - 1) / ii_);
  }

  /// Of any schedule that extends the choices made; `no_cost` if the registers do not suffice.
  std::int64_t least_cost(const Separations& known) {
    std::int64_t cost = 0;
    for (int index = 0; !values_.empty() && index < std::ssize(problem_.register_files); ++index) {
      const RegisterFile& file = problem_.register_files[index];
      const std::int64_t peak = least_max_live(known, index);
      if (peak >
          (file.registers.empty() ? file.capacity.value_or(no_cost) : std::ssize(file.registers))) {
        return no_cost;
      }
      cost += objective_ == Objective::registers ? peak : 0;
    }
    for (const Tracked& tracked : values_) {
      const Time cycles = least_lifetime(known, tracked);
      cost += objective_ == Objective::lifetimes ? cycles * tracked.value.size : 0;
      if (tracked.is_named) {
        registers_.set_live(tracked.of, written(tracked), cycles);
      }
    }
    for (int op = 0; op < origin_; ++op) {
      const Operation& operation = problem_.operations[op];
      if (objective_ == Objective::length) {
        cost = std::max(cost, known.least(origin_, op) + operation.duration);
      } else if (objective_ == Objective::weighted) {
        cost += known.least(origin_, op) * operation.weight;
      }
    }
    return cost >= best_cost_ || registers_.assign() ? cost : no_cost;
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
      start -= is_staged_ ? 0 : earliest;
    }
    best_cost_ = cost;
    best_ = {Status::optimal, ii_, cost, {ii_, starts, choices_, registers_.assignment()}};
  }

  const Problem& problem_;
  std::vector<Time> reaches_;
  Objective objective_;
  Time ii_;
  int origin_;  // The node for time 0; the nodes before it are the operations.
  std::vector<int> order_;
  std::vector<Time> slots_;  // -1 until placed.
  std::vector<int> choices_;
  bool is_staged_;
  std::vector<Tracked> values_;
  std::vector<std::int64_t> held_;
  std::vector<std::int64_t> per_slot_;  // Scratch space.
  RegisterEnumeration registers_;
  std::vector<Separations> levels_;  // One per depth of the search.
  std::int64_t best_cost_ = no_cost;
  Optimum best_;
};

}  // namespace

bool has_stage_rules(const Problem& problem) {
  return !problem.same_stage.empty() ||
         std::ranges::any_of(problem.operations, [](const Operation& operation) {
           return operation.min_stage || operation.max_stage;
         });
}

Optimum enumerate_slots(const Problem& problem, Objective objective, Time ii,
                        const std::vector<Time>& reaches) {
  return Enumeration(problem, objective, ii, reaches).run();
}

}  // namespace loopfold::testing
