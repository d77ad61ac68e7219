// Places the operations one by one. Every rule only gets harder with a further operation, so a
// partial schedule that breaks one is given up.
#include "support/enumerate_order.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <stdexcept>
#include <utility>
#include <vector>

namespace loopfold::testing {
namespace {

using RegisterLists = std::vector<std::vector<int>>;

constexpr int most_ordered_values = 8;  // So that their pairs fit a word.
constexpr int most_ordered_positions = 64;

struct OrderedValue {
  ResultOf of;
  const Value* value;
  int registers;  // 0 in a file without names.
};

/// The rules of one problem, for the first so many operations of a schedule.
class OrderRules {
 public:
  explicit OrderRules(const Problem& problem)
      : problem_(problem), width_(problem.issue_width.value()) {
    for (int op = 0; op < std::ssize(problem.operations); ++op) {
      int result = 0;
      for (const Value& value : results_of(problem.operations[op])) {
        const auto names = std::ssize(problem.register_files[value.register_file].registers);
        values_.push_back({{op, result++}, &value, static_cast<int>(names)});
      }
    }
    if (std::ssize(values_) > most_ordered_values ||
        problem.limits.max_ii.value() * width_ > most_ordered_positions) {
      throw std::invalid_argument("the problem is too large to enumerate");
    }
  }

  /// Lets `hold` choose this assignment, if it keeps the rules that do not depend on time.
  void offer(const RegisterLists& registers) {
    const auto at = [&](ResultOf of) { return registers[of.operation][of.result]; };
    const auto is_allowed = [&](const OrderedValue& one) {
      return one.value->allowed.empty() || std::ranges::count(one.value->allowed, at(one.of)) > 0;
    };
    const auto is_in_place = [&](const Dependence& one) {
      return !one.in_place || at({one.from, one.result}) == at({one.to, *one.in_place});
    };
    const auto is_a_row = [&](const RegisterGroup& group) {
      return std::ranges::any_of(group.allowed, [&](const std::vector<int>& row) {
        return std::ranges::equal(row, group.values, {}, {}, at);
      });
    };
    if (std::ranges::all_of(values_, is_allowed) &&
        std::ranges::all_of(problem_.dependences, is_in_place) &&
        std::ranges::all_of(problem_.register_groups, is_a_row)) {
      const std::uint64_t sharing = pairs([&](int left, int right) {
        return values_[left].registers > 0 && at(values_[left].of) == at(values_[right].of) &&
               values_[left].value->register_file == values_[right].value->register_file;
      });
      assignments_.emplace(sharing, registers);
    }
  }

  void offer_all() {
    RegisterLists registers(problem_.operations.size());
    int total = 1;
    for (const OrderedValue& one : values_) {
      registers[one.of.operation].push_back(-1);
      total *= std::max(one.registers, 1);
    }
    for (int code = 0; code < total; ++code) {
      int rest = code;
      for (const OrderedValue& one : values_) {
        if (one.registers > 0) {
          registers[one.of.operation][one.of.result] = rest % one.registers;
          rest /= one.registers;
        }
      }
      offer(registers);
    }
  }

  /// Registers with which the operations up to `last` keep every rule, given that those before it
  /// do. Null if there are none.
  const RegisterLists* hold(const Schedule& schedule, int last) {
    schedule_ = &schedule;
    last_ = last;
    const bool holds =
        is_in_its_place() &&
        std::ranges::all_of(problem_.dependences, [&](const auto& one) { return keeps(one); }) &&
        std::ranges::all_of(problem_.same_stage, [&](const auto& one) { return share(one); }) &&
        length() <= problem_.limits.max_length.value_or(length()) && resources_suffice() &&
        std::ranges::none_of(problem_.hazards, [&](const auto& one) { return occurs(one); });
    return holds ? assignment() : nullptr;
  }

  /// Of the operations last given to `hold`.
  [[nodiscard]] std::int64_t value(Objective objective) const {
    std::int64_t away = 0;
    for (int op = 0; op <= last_; ++op) {
      away += problem_.operations[op].home_stage.value_or(stage(op)) != stage(op) ? 1 : 0;
    }
    return objective == Objective::overlap ? away : objective == Objective::length ? length() : 0;
  }

 private:
  [[nodiscard]] Time ii() const { return schedule_->ii; }
  [[nodiscard]] Time period() const { return ii() * width_; }
  [[nodiscard]] Time start(int op) const { return schedule_->starts[op]; }
  [[nodiscard]] Time stage(int op) const { return start(op) / ii(); }
  [[nodiscard]] Time position(int op) const {
    return start(op) * width_ + schedule_->issue_slots[op];
  }
  [[nodiscard]] Time gap(const Dependence& one) const {
    return position(one.to) + one.distance * period() - position(one.from);
  }

  template <typename Test>
  [[nodiscard]] std::uint64_t pairs(Test test) const {
    std::uint64_t bits = 0;
    for (int left = 0; left < std::ssize(values_); ++left) {
      for (int right = 0; right < left; ++right) {
        bits |= test(left, right) ? std::uint64_t{1} << (left * most_ordered_values + right) : 0;
      }
    }
    return bits;
  }

  [[nodiscard]] Time length() const {
    Time begin = start(0);
    Time end = 0;
    for (int op = 0; op <= last_; ++op) {
      begin = std::min(begin, start(op));
      end = std::max(end, start(op) + problem_.operations[op].duration);
    }
    return end - begin;
  }

  [[nodiscard]] bool is_in_its_place() const {
    for (int op = 0; op < last_; ++op) {
      if ((position(op) - position(last_)) % period() == 0) {
        return false;
      }
    }
    const Operation& operation = problem_.operations[last_];
    const auto slot_of = [&](Time bound) { return bound >= 0 ? bound : ii() + bound; };
    return (operation.issue_slots.empty() ||
            std::ranges::count(operation.issue_slots, schedule_->issue_slots[last_]) > 0) &&
           start(last_) % ii() >= slot_of(operation.min_slot.value_or(0)) &&
           start(last_) % ii() <= slot_of(operation.max_slot.value_or(-1)) &&
           stage(last_) >= operation.min_stage.value_or(0) &&
           stage(last_) <= operation.max_stage.value_or(stage(last_));
  }

  [[nodiscard]] bool keeps(const Dependence& one) const {
    if (std::max(one.from, one.to) != last_) {
      return true;
    }
    return one.latency == 0
               ? gap(one) > 0
               : one.forwarded_at == gap(one) ||
                     start(one.from) + one.latency <= start(one.to) + one.distance * ii();
  }

  [[nodiscard]] bool share(const std::vector<int>& list) const {
    return std::ranges::count(list, last_) == 0 || std::ranges::all_of(list, [&](int op) {
             return op > last_ || stage(op) == stage(last_);
           });
  }

  bool resources_suffice() {
    load_.assign(problem_.resources.size() * ii(), 0);
    bool fits = true;
    for (int op = 0; op <= last_; ++op) {
      const auto take = [&](const Use& use) {
        for (Time cycle = 0; cycle < use.cycles; ++cycle) {
          std::int64_t& load = load_[use.resource * ii() + (start(op) + use.offset + cycle) % ii()];
          load += use.amount;
          fits = fits && load <= problem_.resources[use.resource].capacity;
        }
      };
      const Operation& operation = problem_.operations[op];
      std::ranges::for_each(operation.uses, take);
      if (!operation.alternatives.empty()) {
        std::ranges::for_each(operation.alternatives[schedule_->alternatives[op]], take);
      }
    }
    return fits;
  }

  [[nodiscard]] bool follows(int opener, const Follower& follower, GapUnit unit) const {
    for (const int op : follower.operations) {
      for (Time wanted = follower.min_gap; op <= last_ && wanted <= follower.max_gap; ++wanted) {
        if (unit == GapUnit::cycles ? (start(opener) + wanted - start(op)) % ii() == 0
                                    : (position(opener) + wanted - position(op)) % period() == 0) {
          return true;
        }
      }
    }
    return false;
  }

  [[nodiscard]] bool occurs(const Hazard& hazard) const {
    return std::ranges::any_of(hazard.operations, [&](int opener) {
      return opener <= last_ && std::ranges::all_of(hazard.followed_by, [&](const Follower& one) {
               return follows(opener, one, hazard.unit);
             });
    });
  }

  [[nodiscard]] Time lifetime(const OrderedValue& one) const {
    Time positions = one.registers > 0 ? 1 : 0;
    for (const Dependence& read : problem_.dependences) {
      if (read.kind == DependenceKind::data && read.to <= last_ &&
          ResultOf{read.from, read.result} == one.of) {
        positions = std::max(positions, gap(read));
      }
    }
    return positions;
  }

  const RegisterLists* assignment() {
    load_.assign(problem_.register_files.size() * period(), 0);
    live_.assign(values_.size(), 0);
    for (int index = 0; index < std::ssize(values_); ++index) {
      const OrderedValue& one = values_[index];
      const Time positions = one.of.operation <= last_ ? lifetime(one) : 0;
      if (one.registers > 0 && positions > period()) {
        return nullptr;
      }
      const int file = one.value->register_file;
      for (Time step = 0; step < positions; ++step) {
        const Time at = (position(one.of.operation) + step) % period();
        live_[index] |= std::uint64_t{1} << at;
        const std::int64_t load = load_[file * period() + at] += one.value->size;
        if (load > problem_.register_files[file].capacity.value_or(load)) {
          return nullptr;
        }
      }
    }
    const std::uint64_t clashes =
        pairs([&](int left, int right) { return (live_[left] & live_[right]) != 0; });
    for (const auto& [sharing, registers] : assignments_) {
      if ((sharing & clashes) == 0) {
        return &registers;
      }
    }
    return nullptr;
  }

  const Problem& problem_;
  int width_;
  std::vector<OrderedValue> values_;
  std::map<std::uint64_t, RegisterLists> assignments_;  // By the pairs that share a register.
  const Schedule* schedule_ = nullptr;
  int last_ = 0;
  std::vector<std::int64_t> load_;
  std::vector<std::uint64_t> live_;
};

Optimum best_ordered_at(const Problem& problem, OrderRules& rules, Objective objective, Time ii) {
  const int size = static_cast<int>(problem.operations.size());
  const int width = problem.issue_width.value();
  const Time positions = problem.limits.max_stages.value() * ii * width;
  Schedule schedule{.ii = ii,
                    .starts = std::vector<Time>(size),
                    .alternatives = std::vector<int>(size),
                    .issue_slots = std::vector<int>(size)};
  Optimum best;
  std::vector<Time> tried(size);  // Per operation: how many pairs of position and alternative.
  for (int op = 0; op >= 0 && !(best.feasible() && best.objective_value == 0);) {
    const Time choice = tried[op]++;
    if (choice == positions * std::max<Time>(std::ssize(problem.operations[op].alternatives), 1)) {
      tried[op--] = 0;
      continue;
    }
    schedule.starts[op] = choice % positions / width;
    schedule.issue_slots[op] = static_cast<int>(choice % width);
    schedule.alternatives[op] = static_cast<int>(choice / positions);
    const RegisterLists* registers = rules.hold(schedule, op);
    if (registers == nullptr ||
        (best.feasible() && rules.value(objective) >= best.objective_value)) {
      continue;
    }
    if (op + 1 < size) {
      ++op;
    } else {
      best = {Status::optimal, ii, rules.value(objective), schedule};
      best.schedule.registers = *registers;
    }
  }
  return best;
}

}  // namespace

Optimum enumerate_order(const Problem& problem, Objective objective) {
  OrderRules rules(problem);
  rules.offer_all();
  Optimum best;
  for (Time ii = problem.limits.min_ii.value_or(1);
       !best.feasible() && ii <= problem.limits.max_ii.value(); ++ii) {
    best = best_ordered_at(problem, rules, objective, ii);
  }
  return best;
}

bool keeps_order_rules(const Problem& problem, const Schedule& schedule) {
  OrderRules rules(problem);
  rules.offer(schedule.registers);
  for (int op = 0; op < std::ssize(problem.operations); ++op) {
    if (rules.hold(schedule, op) == nullptr) {
      return false;
    }
  }
  return true;
}

}  // namespace loopfold::testing
