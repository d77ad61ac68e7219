// Seeded problems. A loop is written the way a compiler emits one, each operation reading recent
// results, so dependences within an iteration run forwards and a large enough II always works.
// No expression draws twice, since compilers differ in the order in which they evaluate operands.
#include "loopfold/generate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <string_view>
#include <utility>
#include <vector>

#include "io/listing/st200.hpp"
#include "loopfold/error.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/core/random.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold {
namespace {

void require_range(std::string_view what, std::int64_t value, std::int64_t low, std::int64_t high) {
  if (value < low || value > high) {
    throw Error(fmt::format("{} must be from {} to {}, not {}", what, low, high, value));
  }
}

class LoopWriter {
 public:
  explicit LoopWriter(const GenerateOptions& options) : options_(options), random_(options.seed) {
    problem_.name = fmt::format("st200_{}_{}", options.operations, options.seed);
    problem_.resources = st200::resources();
    problem_.add_register_file({.name = "gpr"});
  }

  Problem write() && {
    add_counter();
    const int exit_size = options_.operations >= 3 ? 2 : 0;
    while (count(problem_.operations) < options_.operations - exit_size) {
      add_body_operation();
    }
    if (exit_size > 0) {
      add_exit();
    }
    return std::move(problem_);
  }

 private:
  static constexpr int none = -1;
  static constexpr int operand_reach = 8;
  static constexpr int longest_recurrence = 8;
  // The mix of operations; the rest is other arithmetic.
  static constexpr int load_percent = 16;
  static constexpr int store_percent = 8;
  static constexpr int counter_percent = 4;
  static constexpr int mul_percent = 14;
  static constexpr int extended_percent = 10;
  static constexpr int latest_operand_percent = 60;
  static constexpr int second_operand_percent = 60;
  static constexpr int next_iteration_percent = 80;

  struct Origin {
    Time latency = 1;
    int first_operand = none;
    bool is_load = false;
  };

  void add_body_operation() {
    const int kind = random_.below(100);
    if (values_.empty() || kind < load_percent) {
      add_load();
    } else if (kind < load_percent + store_percent) {
      add_store();
    } else if (kind < load_percent + store_percent + counter_percent) {
      add_counter();
    } else if (kind < load_percent + store_percent + counter_percent + mul_percent) {
      add_arithmetic("mul", plain_or_extended(st200::mul, st200::mulx));
    } else {
      add_arithmetic("alu", plain_or_extended(st200::alu, st200::alux));
    }
  }

  void add_counter() {
    const int op = add("step", st200::alu, true);
    read(op, op, 1);
    counters_.push_back(op);
  }

  void add_load() {
    const int op = add("load", plain_or_extended(st200::mem, st200::memx), true);
    origins_[op].is_load = true;
    read(recent(counters_), op, 1);
    values_.push_back(op);
  }

  void add_store() {
    const int op = add("store", plain_or_extended(st200::mem, st200::memx), false);
    read(recent(counters_), op, 1);
    read_first_operand(op);
    // Storing to the array that the value came from orders the load of a later iteration.
    const int source = ancestor(op, longest_recurrence);
    if (origins_[source].is_load && random_.percent(4 * options_.recurrence_percent)) {
      problem_.add_dependence({op, source, 1, random_.between(1, 4), DependenceKind::order});
    }
  }

  void add_arithmetic(std::string_view name, const st200::Class& type) {
    const int op = add(name, type, true);
    read_first_operand(op);
    const int second = recent(values_);
    if (second != origins_[op].first_operand && random_.percent(second_operand_percent)) {
      read(second, op, 0);
    }
    if (random_.percent(options_.recurrence_percent)) {
      const int reader = ancestor(op, random_.below(longest_recurrence));
      read(op, reader, random_.percent(next_iteration_percent) ? 1 : 2);
    }
    values_.push_back(op);
  }

  void add_exit() {
    const int compare = add("compare", st200::alu, true);
    read(counters_.front(), compare, 0);
    const int branch = add("branch", st200::ctl, false);
    problem_.add_dependence({.from = compare, .to = branch, .latency = 3});
  }

  int add(std::string_view name, const st200::Class& type, bool has_result) {
    Operation operation{.name = fmt::format("{}{}", name, problem_.operations.size()),
                        .uses = st200::uses(type)};
    if (has_result) {
      operation.result = Value{};
    }
    origins_.push_back({.latency = type.latency});
    return problem_.add_operation(std::move(operation));
  }

  void read(int from, int to, std::int64_t distance) {
    assert(distance > 0 || from < to);  // So that some II has a schedule.
    problem_.add_dependence({from, to, origins_[from].latency, distance});
  }

  /// Mostly the latest result, which gives the chains of an expression tree.
  void read_first_operand(int op) {
    const int operand = random_.percent(latest_operand_percent) ? values_.back() : recent(values_);
    origins_[op].first_operand = operand;
    read(operand, op, 0);
  }

  [[nodiscard]] int ancestor(int op, int steps) const {
    for (; steps > 0 && origins_[op].first_operand != none; --steps) {
      op = origins_[op].first_operand;
    }
    return op;
  }

  int recent(const std::vector<int>& list) {
    assert(!list.empty());
    return list[count(list) - 1 - random_.below(std::min(count(list), operand_reach))];
  }

  st200::Class plain_or_extended(const st200::Class& plain, const st200::Class& extended) {
    return random_.percent(extended_percent) ? extended : plain;
  }

  GenerateOptions options_;
  Random random_;
  Problem problem_;
  std::vector<Origin> origins_;
  std::vector<int> counters_;
  std::vector<int> values_;
};

}  // namespace

Problem generate(const GenerateOptions& options) {
  require_range("the number of operations", options.operations, 1, model::max_operations);
  require_range("the percentage of recurrences", options.recurrence_percent, 0, 100);
  return LoopWriter(options).write();
}

Problem redraw_demands(Problem problem, const DemandOptions& options) {
  validate(problem);
  require_range("the capacity", options.capacity, 1, model::max_magnitude);
  require_range("the largest demand", options.max_demand, 1, options.capacity);
  require_range("the smallest demand", options.min_demand, 0, options.max_demand);
  if (problem.resources.empty()) {
    throw Error("the problem has no resource to draw demands on");
  }
  for (Resource& resource : problem.resources) {
    resource.capacity = options.capacity;
  }
  Random random(options.seed);
  for (Operation& operation : problem.operations) {
    if (operation.uses.empty() && operation.alternatives.empty()) {
      continue;
    }
    operation.uses.clear();
    operation.alternatives.clear();
    for (int resource = 0; resource < count(problem.resources); ++resource) {
      const std::int64_t amount = random.between(options.min_demand, options.max_demand);
      if (amount > 0) {
        operation.uses.push_back({.resource = resource, .amount = amount});
      }
    }
  }
  return problem;
}

}  // namespace loopfold
