// Every kind of certificate comes down to `need <= II * supply`:
//   circuit   the dependences add up to `sum of latencies <= II * sum of distances`;
//   resource  the II slots together must hold all that the operations demand;
//   packing   each operation starts in one slot, and no slot's starts outweigh `slot_capacity`.
#include "solver/verify/certificate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "solver/model/forwarding.hpp"
#include "solver/verify/knapsack.hpp"

namespace loopfold::model {
namespace {

struct Argument {
  Exact need = 0;
  Exact supply = 0;
  std::string text = {};  ///< What `need` and `supply` are, or what is wrong.
  enum class State { sound, flawed, too_hard } state = State::sound;
};

Argument flawed(std::string cause) {
  return {.text = std::move(cause), .state = Argument::State::flawed};
}

/// The first few names, so that a sentence stays short.
template <typename Element>
std::string some_names(const std::vector<Element>& list, const std::vector<int>& indices,
                       std::string_view separator) {
  constexpr std::size_t most = 12;
  std::string text;
  for (std::size_t place = 0; place < std::min(indices.size(), most); ++place) {
    text += fmt::format("{}'{}'", place == 0 ? "" : separator, list[indices[place]].name);
  }
  return indices.size() > most ? fmt::format("{} and {} more", text, indices.size() - most) : text;
}

Argument circuit_argument(const Problem& problem, const std::vector<int>& circuit) {
  if (circuit.empty()) {
    return flawed("it lists no dependence");
  }
  for (const int index : circuit) {
    if (index < 0 || index >= std::ssize(problem.dependences)) {
      return flawed(fmt::format("the problem has no dependence {}", index));
    }
  }
  Argument argument;
  std::vector<int> visited = {problem.dependences[circuit.back()].to};
  for (const int index : circuit) {
    const Dependence& dependence = problem.dependences[index];
    if (dependence.from != visited.back()) {
      return flawed(fmt::format("one dependence ends at '{}' and the next begins at '{}'",
                                problem.operations[visited.back()].name,
                                problem.operations[dependence.from].name));
    }
    visited.push_back(dependence.to);
    argument.need += least_latency(problem, dependence);
    argument.supply += dependence.distance;
  }
  argument.text =
      fmt::format("the circuit {} has latency {} and distance {}",
                  some_names(problem.operations, visited, " -> "), argument.need, argument.supply);
  return argument;
}

Argument resource_argument(const Problem& problem, const std::vector<int>& group) {
  if (group.empty()) {
    return flawed("it lists no resource");
  }
  Argument argument;
  std::vector<bool> listed(problem.resources.size());
  for (const int resource : group) {
    if (resource < 0 || resource >= std::ssize(listed)) {
      return flawed(fmt::format("the problem has no resource {}", resource));
    }
    if (listed[resource]) {
      return flawed(fmt::format("it lists '{}' twice", problem.resources[resource].name));
    }
    listed[resource] = true;
    argument.supply += problem.resources[resource].capacity;
  }
  const auto demand = [&](const std::vector<Use>& uses) {
    Exact total = 0;
    for (const Use& use : uses) {
      total += listed[use.resource] ? Exact{use.amount} * use.cycles : 0;
    }
    return total;
  };
  for (const Operation& operation : problem.operations) {
    Exact least = operation.alternatives.empty() ? 0 : beyond_every_ii;
    for (const std::vector<Use>& alternative : operation.alternatives) {
      least = std::min(least, demand(alternative));
    }
    argument.need += demand(operation.uses) + least;
  }
  argument.text =
      fmt::format("the demand on {} is {} against a capacity of {}",
                  some_names(problem.resources, group, ", "), argument.need, argument.supply);
  return argument;
}

using Demands = std::map<int, std::int64_t>;

Demands first_cycle_demands(const std::vector<Use>& uses) {
  Demands demands;
  for (const Use& use : uses) {
    if (use.offset == 0 && use.amount > 0) {
      demands[use.resource] += use.amount;
    }
  }
  return demands;
}

/// What the operation holds in its start cycle, whichever alternative it takes.
Demands certain_demands(const Operation& operation) {
  Demands certain = first_cycle_demands(operation.uses);
  std::map<int, std::vector<std::int64_t>> options;
  for (const std::vector<Use>& alternative : operation.alternatives) {
    for (const auto& [resource, amount] : first_cycle_demands(alternative)) {
      options[resource].push_back(amount);
    }
  }
  for (const auto& [resource, amounts] : options) {
    if (amounts.size() == operation.alternatives.size()) {
      certain[resource] += std::ranges::min(amounts);
    }
  }
  return certain;
}

std::vector<ItemType> item_types(const Problem& problem, const std::vector<std::int64_t>& weights) {
  std::map<std::pair<std::int64_t, Demands>, std::vector<int>> alike;
  for (int op = 0; op < std::ssize(weights); ++op) {
    if (weights[op] > 0) {
      alike[{weights[op], certain_demands(problem.operations[op])}].push_back(op);
    }
  }
  std::vector<ItemType> types;
  types.reserve(alike.size());
  for (auto& [key, operations] : alike) {
    types.push_back({key.first, {key.second.begin(), key.second.end()}, std::move(operations)});
  }
  return types;
}

Argument packing_argument(const Problem& problem, const Certificate& certificate) {
  const std::vector<std::int64_t>& weights = certificate.weights;
  if (weights.size() != problem.operations.size()) {
    return flawed(fmt::format("it has {} weights for {} operations", weights.size(),
                              problem.operations.size()));
  }
  if (certificate.slot_capacity < 0) {
    return flawed("its slot capacity is negative");
  }
  Argument argument{.supply = certificate.slot_capacity};
  for (int op = 0; op < std::ssize(weights); ++op) {
    if (weights[op] < 0) {
      return flawed(fmt::format("the weight of '{}' is negative", problem.operations[op].name));
    }
    argument.need += weights[op];
  }
  HeavySet heavy = find_heavy_set(problem.resources, item_types(problem, weights), argument.supply);
  if (heavy.answer == HeavySet::Answer::found) {
    std::ranges::sort(heavy.operations);
    return flawed(fmt::format("one slot has room for {}, above the slot capacity of {} in weight",
                              some_names(problem.operations, heavy.operations, ", "),
                              argument.supply));
  }
  if (heavy.answer == HeavySet::Answer::gave_up) {
    argument.state = Argument::State::too_hard;
  }
  argument.text = fmt::format("the operations weigh {} and those that start in one slot at most {}",
                              argument.need, argument.supply);
  return argument;
}

std::pair<std::string_view, Argument> named_argument(const Problem& problem,
                                                     const Certificate& certificate) {
  switch (certificate.kind) {
    case Certificate::Kind::circuit:
      return {"circuit", circuit_argument(problem, certificate.dependences)};
    case Certificate::Kind::resource:
      return {"resource", resource_argument(problem, certificate.resources)};
    case Certificate::Kind::packing:
      break;
  }
  return {"packing", packing_argument(problem, certificate)};
}

Exact least_ii(const Argument& argument) {
  if (argument.need <= 0) {
    return 1;
  }
  return argument.supply == 0 ? beyond_every_ii : (argument.need - 1) / argument.supply + 1;
}

}  // namespace

Exact check_certificate(const Problem& problem, const Certificate& certificate,
                        Verification& verification) {
  const auto [kind, argument] = named_argument(problem, certificate);
  if (argument.state == Argument::State::flawed) {
    verification.violations.push_back(
        fmt::format("the {} certificate is invalid: {}", kind, argument.text));
    return 0;
  }
  const Exact proven = least_ii(argument);
  if (certificate.ii_bound > proven) {
    verification.violations.push_back(
        fmt::format("the {} certificate claims an II of at least {} but proves only {}: {}", kind,
                    certificate.ii_bound, proven, argument.text));
    return 0;
  }
  if (argument.state == Argument::State::too_hard) {
    verification.unchecked.push_back(
        fmt::format("the {} certificate, which is too large to check: {}", kind, argument.text));
    return 0;
  }
  verification.checked.push_back(
      proven == beyond_every_ii
          ? fmt::format("the {} certificate rules out every II: {}", kind, argument.text)
          : fmt::format("the {} certificate proves an II of at least {}: {}", kind, proven,
                        argument.text));
  return proven;
}

}  // namespace loopfold::model
