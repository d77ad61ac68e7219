#include "api/explain/order_rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <set>
#include <utility>

#include "api/explain/wording.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/model/forwarding.hpp"

namespace loopfold::explaining {
namespace {

/// Every schedule of the problem is one of what is left.
void lift_order(Problem& problem) {
  problem = model::without_forwarding(std::move(problem));
  problem.issue_width.reset();
  std::ranges::fill(problem.hazards, Hazard{});
  for (Operation& operation : problem.operations) {
    operation.issue_slots.clear();
    operation.min_slot = operation.max_slot = operation.home_stage = std::nullopt;
  }
  for (RegisterFile& file : problem.register_files) {
    file = {file.name, capacity_of(file)};
  }
}

}  // namespace

bool falls_with_order(const Change& rule) {
  using enum Change::Kind;
  return is_order_rule(rule) || rule.kind == assignment || rule.kind == allowed ||
         rule.kind == in_place || rule.kind == register_group;
}

void add_order_rules(const Problem& problem, std::vector<Change>& rules) {
  if (!problem.issue_width) {
    return;
  }
  rules.push_back({Change::Kind::issue_width, 0, *problem.issue_width});
  for (int index = 0; index < count(problem.hazards); ++index) {
    rules.push_back({Change::Kind::hazard, index});
  }
  for (int op = 0; op < count(problem.operations); ++op) {
    const Operation& operation = problem.operations[op];
    if (!operation.issue_slots.empty()) {
      rules.push_back({Change::Kind::issue_slots, op});
    }
    if (operation.min_slot) {
      rules.push_back({Change::Kind::min_slot, op, *operation.min_slot});
    }
    if (operation.max_slot) {
      rules.push_back({Change::Kind::max_slot, op, *operation.max_slot});
    }
  }
}

std::vector<int> operations_in(const Hazard& hazard) {
  std::set<int> all(hazard.operations.begin(), hazard.operations.end());
  for (const Follower& follower : hazard.followed_by) {
    all.insert(follower.operations.begin(), follower.operations.end());
  }
  return {all.begin(), all.end()};
}

void change_order_rule(Problem& problem, const Change& change) {
  switch (change.kind) {
    case Change::Kind::issue_width:
      if (change.to) {
        problem.issue_width = static_cast<int>(*change.to);
      } else {
        lift_order(problem);
      }
      break;
    case Change::Kind::issue_slots:
      problem.operations[change.index].issue_slots.clear();
      break;
    case Change::Kind::min_slot:
      problem.operations[change.index].min_slot.reset();
      break;
    case Change::Kind::max_slot:
      problem.operations[change.index].max_slot.reset();
      break;
    default:
      assert(change.kind == Change::Kind::hazard);
      problem.hazards[change.index] = {};
  }
}

void tidy_hazards(Problem& problem) {
  for (Hazard& hazard : problem.hazards) {
    const auto is_gone = [](int op) { return op < 0; };
    std::erase_if(hazard.operations, is_gone);
    for (Follower& follower : hazard.followed_by) {
      std::erase_if(follower.operations, is_gone);
      if (follower.operations.empty()) {
        hazard.operations.clear();
      }
    }
  }
  std::erase_if(problem.hazards, [](const Hazard& hazard) { return hazard.operations.empty(); });
}

std::string order_rule_name(const Problem& problem, const Change& rule,
                            const std::string& operations) {
  switch (rule.kind) {
    case Change::Kind::issue_width:
      return fmt::format("the issue order of width {}", rule.from);
    case Change::Kind::issue_slots:
      return "the issue slots of " + operations;
    case Change::Kind::min_slot:
      return fmt::format("min_slot {} of {}", rule.from, operations);
    case Change::Kind::max_slot:
      return fmt::format("max_slot {} of {}", rule.from, operations);
    default:
      assert(rule.kind == Change::Kind::hazard);
      const std::string& name = problem.hazards[rule.index].name;
      return name.empty() ? fmt::format("the hazard at index {}", rule.index)
                          : fmt::format("the hazard `{}`", name);
  }
}

}  // namespace loopfold::explaining
