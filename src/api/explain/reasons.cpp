#include "api/explain/reasons.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "api/explain/issue_slots.hpp"
#include "api/explain/order_rules.hpp"
#include "api/explain/rules.hpp"
#include "api/explain/wording.hpp"
#include "solver/bounds/alternatives.hpp"
#include "solver/bounds/recurrence.hpp"
#include "solver/bounds/resource.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/model/forwarding.hpp"

namespace loopfold::explaining {
namespace {

/// Operations by a figure of theirs, the largest first.
using Groups = std::map<Wide, std::vector<int>, std::greater<>>;

constexpr int most_details = 40;

void add_dependence_details(const Problem& problem, Reason& reason) {
  for (int shown = 0; shown < count(reason.dependences); ++shown) {
    if (shown == most_details) {
      reason.details.push_back(counted(count(reason.dependences) - shown, "more dependence"));
      break;
    }
    const Dependence& dependence = problem.dependences[reason.dependences[shown]];
    std::string line =
        fmt::format("{}: latency {}", arrow(problem, dependence), dependence.latency);
    if (dependence.forwarded_at) {
      line += fmt::format(", or {} if forwarded at {}", model::least_latency(problem, dependence),
                          counted(*dependence.forwarded_at, "position"));
    }
    if (dependence.distance > 0) {
      line += fmt::format(", distance {}", dependence.distance);
    }
    reason.details.push_back(dependence.kind == DependenceKind::order ? line + " (order)" : line);
  }
}

/// Lists the groups as details and returns the sum of the figure over all operations.
Wide add_groups(const Problem& problem, const Groups& groups, std::string_view figure,
                Reason& reason) {
  Wide total = 0;
  for (const auto& [value, operations] : groups) {
    total += value * count(operations);
    reason.operations.insert(reason.operations.end(), operations.begin(), operations.end());
    if (count(reason.details) < most_details) {
      reason.details.push_back(fmt::format("{} {}{}: {}", figure, value,
                                           operations.size() > 1 ? " each" : "",
                                           names(problem.operations, operations)));
    }
  }
  if (count(groups) > most_details) {
    reason.details.push_back(counted(count(groups) - most_details, "smaller value"));
  }
  std::ranges::sort(reason.operations);
  return total;
}

Reason circuit_reason(const Problem& problem, const Certificate& certificate) {
  Reason reason{.kind = Reason::Kind::circuit, .dependences = certificate.dependences};
  Time latency = 0;
  std::int64_t distance = 0;
  for (const int index : certificate.dependences) {
    const Dependence& dependence = problem.dependences[index];
    latency += model::least_latency(problem, dependence);
    distance += dependence.distance;
    reason.operations.push_back(dependence.from);
  }
  if (distance > 0) {
    reason.ii_bound = certificate.ii_bound;
  }
  reason.text =
      fmt::format("A circuit of dependences through {} takes {}",
                  names(problem.operations, reason.operations), counted(latency, "cycle"));
  reason.text += distance == 0
                     ? " within one iteration, which no II allows."
                     : fmt::format(" and spans {}, so the II is at least {}.",
                                   counted(distance, "iteration"), quotient(latency, distance));
  add_dependence_details(problem, reason);
  return reason;
}

Reason resource_reason(const Problem& problem, std::vector<int> resources) {
  std::ranges::sort(resources);
  Groups groups;
  for (int op = 0; op < count(problem.operations); ++op) {
    if (const Wide demand = bounds::least_demand(problem.operations[op], resources); demand > 0) {
      groups[demand].push_back(op);
    }
  }
  std::int64_t capacity = 0;
  for (const int resource : resources) {
    capacity += problem.resources[resource].capacity;
  }
  Reason reason{.kind = Reason::Kind::resource, .resources = resources};
  const Wide demand = add_groups(problem, groups, "demand", reason);
  if (capacity > 0) {
    reason.ii_bound = needed_ii(demand, capacity);
    reason.text = fmt::format(
        "{} {} full: an iteration demands {} and a cycle offers {}, so the II is at least {}.",
        names(problem.resources, resources), resources.size() == 1 ? "is" : "together are", demand,
        capacity, quotient(demand, capacity));
  }
  return reason;
}

Reason packing_reason(const Problem& problem, const Certificate& certificate) {
  Groups groups;
  std::set<int> resources;
  for (int op = 0; op < count(certificate.weights); ++op) {
    if (certificate.weights[op] > 0) {
      groups[certificate.weights[op]].push_back(op);
      for_each_use(problem.operations[op], [&](const Use& use) { resources.insert(use.resource); });
    }
  }
  Reason reason{.kind = Reason::Kind::packing,
                .ii_bound = certificate.ii_bound,
                .resources = {resources.begin(), resources.end()}};
  const Wide total = add_groups(problem, groups, "weight", reason);
  if (certificate.slot_capacity == 1 && total == count(reason.operations)) {
    reason.text = fmt::format(
        "No two of these {0} operations fit into {1} in one slot, so the II is at least {0}.",
        total, names(problem.resources, reason.resources));
    reason.details = {names(problem.operations, reason.operations)};
    return reason;
  }
  reason.text = fmt::format(
      "The operations do not pack into fewer slots. With the weights below, operations that fit "
      "into {} together weigh at most {}. All of them weigh {}, so the II is at least {}.",
      names(problem.resources, reason.resources), certificate.slot_capacity, total,
      quotient(total, std::max<std::int64_t>(certificate.slot_capacity, 1)));
  return reason;
}

void add_resource_reasons(const Problem& problem, Time ii, std::vector<Reason>& reasons) {
  const std::vector<Wide> demands = bounds::unavoidable_demands(problem);
  const auto add = [&](const std::vector<int>& resources) {
    if (Reason reason = resource_reason(problem, resources); reason.ii_bound >= ii) {
      reasons.push_back(std::move(reason));
    }
  };
  for (int resource = 0; resource < count(demands) && count(reasons) < most_details; ++resource) {
    if (demands[resource] > Wide{problem.resources[resource].capacity} * (ii - 1)) {
      add({resource});
    }
  }
  for (const std::vector<int>& group : bounds::unit_groups(problem)) {
    if (count(reasons) < most_details) {
      add(group);
    }
  }
  const auto is_by_resources = [](const Reason& reason) {
    return reason.kind == Reason::Kind::resource;
  };
  if (const bounds::SharedDemand shared = bounds::bound_by_alternatives(problem);
      shared.ii_bound >= ii && std::ranges::none_of(reasons, is_by_resources)) {
    reasons.push_back(
        {.kind = Reason::Kind::resource,
         .ii_bound = shared.ii_bound,
         .text = fmt::format("There is not enough of {}: whichever alternatives the operations "
                             "take, the II is at least {}.",
                             names(problem.resources, shared.resources), shared.ii_bound),
         .details = {names(problem.operations, shared.operations)},
         .operations = shared.operations,
         .resources = shared.resources});
  }
}

void add_core_details(const Problem& problem, const Core& core, Reason& reason) {
  reason.details.push_back("operations: " + names(problem.operations, reason.operations));
  for (const Resource& resource : core.problem.resources) {
    reason.details.push_back(fmt::format("`{}`: capacity {}", resource.name, resource.capacity));
  }
  for (const RegisterFile& file : core.problem.register_files) {
    if (const auto capacity = capacity_of(file)) {
      reason.details.push_back(fmt::format("`{}`: {}", file.name, counted(*capacity, "register")));
    }
  }
  for (int shown = 0; shown < std::min(count(core.rules), most_details); ++shown) {
    reason.details.push_back("rule: " + rule_name(problem, core.rules[shown]));
  }
  if (count(core.rules) > most_details) {
    reason.details.push_back(counted(count(core.rules) - most_details, "more rule"));
  }
  const Limits& limits = core.problem.limits;
  const auto add_limit = [&](std::string_view name, std::optional<Time> limit) {
    if (limit) {
      reason.details.push_back(fmt::format("limit: {} {}", name, *limit));
    }
  };
  if (!reason.ii_bound) {
    add_limit("min_ii", limits.min_ii);
    add_limit("max_ii", limits.max_ii);
  }
  add_limit("max_stages", limits.max_stages);
  add_limit("max_length", limits.max_length);
  add_dependence_details(problem, reason);
}

/// In a minimal core every rule is needed. The finer register rules and each operation's issue
/// slots are left to the details.
std::string binding_rules(const Problem& problem, const Core& core) {
  constexpr int most_named = 3;
  std::vector<std::string> rules;
  for (const Change& rule : core.rules) {
    if (rule.kind <= Change::Kind::assignment ||
        (is_order_rule(rule) && rule.kind != Change::Kind::issue_slots)) {
      rules.push_back(rule_name(problem, rule));
    }
  }
  if (count(rules) > most_named) {
    rules[most_named] = counted(count(rules) - most_named, "more rule");
    rules.resize(most_named + 1);
  }
  return rules.empty() || !core.minimal ? "" : fmt::format("What binds is {}. ", listed(rules));
}

}  // namespace

Reason reason_of(const Problem& problem, const Certificate& certificate) {
  if (certificate.kind == Certificate::Kind::circuit) {
    return circuit_reason(problem, certificate);
  }
  return certificate.kind == Certificate::Kind::resource
             ? resource_reason(problem, certificate.resources)
             : packing_reason(problem, certificate);
}

std::optional<Reason> critical_circuit(const Problem& problem) {
  const auto critical = [](const Problem& loop) {
    return bounds::recurrence_bound(loop, graph::Digraph(loop));
  };
  const Certificate circuit =
      problem.issue_width ? critical(model::without_forwarding(problem)) : critical(problem);
  if (circuit.dependences.empty()) {
    return std::nullopt;
  }
  return circuit_reason(problem, circuit);
}

std::vector<Reason> classic_reasons(const Problem& problem, Time ii) {
  std::vector<Reason> reasons;
  if (auto circuit = critical_circuit(problem); circuit && circuit->ii_bound >= ii) {
    reasons.push_back(std::move(*circuit));
  }
  add_resource_reasons(problem, ii, reasons);
  for (Reason& reason : issue_reasons(problem)) {
    if (reason.ii_bound >= ii) {
      reasons.push_back(std::move(reason));
    }
  }
  if (const Time least = problem.limits.min_ii.value_or(1); least >= ii) {
    reasons.push_back({.kind = Reason::Kind::limit,
                       .ii_bound = least,
                       .text = fmt::format("The limit min_ii allows no II below {}.", least)});
  }
  return reasons;
}

Reason search_reason(const Problem& problem, const Core& core, std::optional<Time> ii_bound) {
  Reason reason{.kind = Reason::Kind::search,
                .ii_bound = ii_bound,
                .operations = core.operations,
                .dependences = core.dependences,
                .resources = core.resources,
                .rules = core.rules};
  const std::string opening =
      ii_bound
          ? fmt::format("Only search rules out {}. This part of the loop has no schedule there",
                        ii_range(core.problem.limits.min_ii.value_or(1), *ii_bound - 1))
          : "This part of the loop has no schedule";
  std::vector<std::string> sizes = {counted(count(core.operations), "operation")};
  if (!core.dependences.empty()) {
    sizes.push_back(counted(count(core.dependences), "dependence"));
  }
  if (!core.resources.empty()) {
    sizes.push_back(counted(count(core.resources), "resource"));
  }
  reason.text =
      fmt::format("{} by itself: {}. {}{}", opening, listed(sizes), binding_rules(problem, core),
                  core.minimal ? "Leave out anything below, and it has one."
                               : "The budget ended before it was cut down as far as possible.");
  add_core_details(problem, core, reason);
  return reason;
}

}  // namespace loopfold::explaining
