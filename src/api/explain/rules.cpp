#include "api/explain/rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <span>
#include <utility>

#include "api/explain/order_rules.hpp"
#include "api/explain/wording.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/model/delays.hpp"

namespace loopfold::explaining {
namespace {

using RuleKind = Change::Kind;

bool has_named_register(const Problem& problem, ResultOf of) {
  const std::span<const Value> results = results_of(problem.operations[of.operation]);
  return of.result < count(results) &&
         !problem.register_files[results[of.result].register_file].registers.empty();
}

/// Keeps the columns of the values that still have named registers.
void narrow_group(const Problem& problem, RegisterGroup& group) {
  RegisterGroup narrowed{.allowed = std::vector<std::vector<int>>(group.allowed.size())};
  for (int column = 0; column < count(group.values); ++column) {
    if (group.values[column].operation >= 0 && has_named_register(problem, group.values[column])) {
      narrowed.values.push_back(group.values[column]);
      for (int row = 0; row < count(group.allowed); ++row) {
        narrowed.allowed[row].push_back(group.allowed[row][column]);
      }
    }
  }
  if (narrowed.values.size() < group.values.size()) {
    std::ranges::sort(narrowed.allowed);
    narrowed.allowed.erase(std::ranges::unique(narrowed.allowed).begin(), narrowed.allowed.end());
    group = std::move(narrowed);
  }
}

std::string period_text(std::int64_t thousandths) {
  return fmt::format("clock period {}", model::from_thousandths(thousandths));
}

}  // namespace

std::vector<Change> rules_of(const Problem& problem) {
  std::vector<Change> rules;
  if (problem.clock_period) {
    rules.push_back({RuleKind::clock_period, 0, model::thousandths(*problem.clock_period)});
  }
  for (int file = 0; file < count(problem.register_files); ++file) {
    if (const int size = count(problem.register_files[file].registers); size > 0) {
      rules.push_back({RuleKind::assignment, file, size});
    }
  }
  for (int op = 0; op < count(problem.operations); ++op) {
    const Operation& operation = problem.operations[op];
    if (operation.min_stage) {
      rules.push_back({RuleKind::min_stage, op, *operation.min_stage});
    }
    if (operation.max_stage) {
      rules.push_back({RuleKind::max_stage, op, *operation.max_stage});
    }
    if (std::ranges::any_of(results_of(operation),
                            [](const Value& value) { return !value.allowed.empty(); })) {
      rules.push_back({RuleKind::allowed, op});
    }
  }
  for (int list = 0; list < count(problem.same_stage); ++list) {
    rules.push_back({RuleKind::same_stage, list});
  }
  for (int group = 0; group < count(problem.register_groups); ++group) {
    rules.push_back({RuleKind::register_group, group});
  }
  for (int index = 0; index < count(problem.dependences); ++index) {
    if (const auto& in_place = problem.dependences[index].in_place) {
      rules.push_back({RuleKind::in_place, index, *in_place});
    }
  }
  add_order_rules(problem, rules);
  return rules;
}

std::vector<int> operations_of(const Problem& problem, const Change& rule) {
  std::vector<int> operations;
  switch (rule.kind) {
    case RuleKind::min_stage:
    case RuleKind::max_stage:
    case RuleKind::allowed:
    case RuleKind::issue_slots:
    case RuleKind::min_slot:
    case RuleKind::max_slot:
      return {rule.index};
    case RuleKind::hazard:
      return operations_in(problem.hazards[rule.index]);
    case RuleKind::in_place:
      return {problem.dependences[rule.index].from, problem.dependences[rule.index].to};
    case RuleKind::same_stage:
      return problem.same_stage[rule.index];
    case RuleKind::register_group:
      for (const ResultOf& value : problem.register_groups[rule.index].values) {
        if (operations.empty() || operations.back() != value.operation) {
          operations.push_back(value.operation);
        }
      }
      return operations;
    default:
      return operations;
  }
}

void change_rule(Problem& problem, const Change& change) {
  switch (change.kind) {
    case RuleKind::min_stage:
      problem.operations[change.index].min_stage = change.to;
      break;
    case RuleKind::max_stage:
      problem.operations[change.index].max_stage = change.to;
      break;
    case RuleKind::same_stage:
      problem.same_stage[change.index].clear();
      break;
    case RuleKind::clock_period:
      problem.clock_period =
          change.to ? std::optional(model::from_thousandths(*change.to)) : std::nullopt;
      break;
    case RuleKind::assignment: {
      RegisterFile& file = problem.register_files[change.index];
      file = {file.name, capacity_of(file)};
      break;
    }
    case RuleKind::allowed:
      for (Value& value : values_of(problem.operations[change.index])) {
        value.allowed.clear();
      }
      break;
    case RuleKind::in_place:
      problem.dependences[change.index].in_place.reset();
      break;
    case RuleKind::register_group:
      problem.register_groups[change.index] = {};
      break;
    default:
      change_order_rule(problem, change);
  }
}

void tidy_rules(Problem& problem) {
  for (Operation& operation : problem.operations) {
    if (!problem.clock_period) {
      operation.delay_in = operation.delay_out = 0;
    }
    for (Value& value : values_of(operation)) {
      if (problem.register_files[value.register_file].registers.empty()) {
        value.allowed.clear();
      }
    }
  }
  for (Dependence& dependence : problem.dependences) {
    if (results_of(problem.operations[dependence.from]).empty()) {
      dependence.result = 0;
    }
    if (dependence.in_place && !has_named_register(problem, {dependence.from, dependence.result})) {
      dependence.in_place.reset();
    }
  }
  for (RegisterGroup& group : problem.register_groups) {
    narrow_group(problem, group);
  }
  std::erase_if(problem.register_groups, [](const auto& group) { return group.values.empty(); });
  std::erase_if(problem.same_stage, [](const auto& list) { return list.size() < 2; });
  tidy_hazards(problem);
}

std::string rule_name(const Problem& problem, const Change& rule) {
  const std::string operations = names(problem.operations, operations_of(problem, rule));
  switch (rule.kind) {
    case RuleKind::min_stage:
      return fmt::format("min_stage {} of {}", rule.from, operations);
    case RuleKind::max_stage:
      return fmt::format("max_stage {} of {}", rule.from, operations);
    case RuleKind::same_stage:
      return "the shared stage of " + operations;
    case RuleKind::clock_period:
      return "the " + period_text(rule.from);
    case RuleKind::assignment:
      return fmt::format("the register assignment in `{}`",
                         problem.register_files[rule.index].name);
    case RuleKind::allowed:
      return "the allowed registers of " + operations;
    case RuleKind::in_place:
      return "in_place on " + arrow(problem, problem.dependences[rule.index]);
    case RuleKind::register_group:
      return "the register group of " + operations;
    default:
      return order_rule_name(problem, rule, operations);
  }
}

std::string describe_rule_change(const Problem& problem, const Change& change) {
  if (change.kind == RuleKind::assignment) {
    return fmt::format("renaming in place of {}", rule_name(problem, change));
  }
  if (!change.to) {
    return "lifting " + rule_name(problem, change);
  }
  if (change.kind == RuleKind::clock_period) {
    return period_text(*change.to);
  }
  if (change.kind == RuleKind::issue_width) {
    return fmt::format("issue width {}", *change.to);
  }
  assert(change.kind == RuleKind::max_stage);
  return fmt::format("max_stage {} for `{}`", *change.to, problem.operations[change.index].name);
}

}  // namespace loopfold::explaining
