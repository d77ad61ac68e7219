#include "solver/driver/reasons.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "solver/core/footprint.hpp"

namespace loopfold::solving {
namespace {

constexpr int most_names = 12;

std::string circuit_names(const Problem& problem, const Certificate& circuit) {
  const auto source = [&](int step) {
    return problem.operations[problem.dependences[circuit.dependences[step]].from].name;
  };
  std::string names;
  for (int step = 0; step < std::min(count(circuit.dependences), most_names); ++step) {
    names += fmt::format("'{}' -> ", source(step));
  }
  const int omitted = count(circuit.dependences) - most_names;
  return fmt::format("{}{}'{}'", names, omitted > 0 ? fmt::format("({} more) -> ", omitted) : "",
                     source(0));
}

std::string certificate_subject(const Problem& problem, const Certificate& certificate) {
  if (certificate.kind == Certificate::Kind::circuit) {
    return "the circuit " + circuit_names(problem, certificate);
  }
  if (certificate.kind == Certificate::Kind::packing) {
    return "packing the operations into slots";
  }
  std::string names;
  for (const int resource : certificate.resources) {
    names += fmt::format("{}'{}'", names.empty() ? "" : " and ", problem.resources[resource].name);
  }
  return "the demand on " + names;
}

bool plainly_fits(const Problem& problem, const Operation& operation) {
  int previous = -1;
  return operation.alternatives.empty() && std::ranges::all_of(operation.uses, [&](const Use& use) {
           return std::exchange(previous, use.resource) < use.resource &&
                  use.amount <= problem.resources[use.resource].capacity;
         });
}

}  // namespace

std::optional<std::string> find_overload(const Problem& problem) {
  if (std::ranges::all_of(problem.operations, [&](const Operation& operation) {
        return plainly_fits(problem, operation);
      })) {
    return std::nullopt;
  }
  const Footprints unfolded(problem, infinity);
  std::string reason;
  int found = 0;
  for (int op = 0; op < count(problem.operations); ++op) {
    bool fits = false;
    for (int mode = 0; mode < unfolded.modes(op); ++mode) {
      fits = fits || unfolded.fits_alone(op, mode);
    }
    if (fits || ++found > most_names) {
      continue;
    }
    const Use& use = *std::ranges::find_if(unfolded.of(op, 0), [&](const Use& candidate) {
      return candidate.amount > problem.resources[candidate.resource].capacity;
    });
    reason +=
        fmt::format("{}operation '{}' needs {} of '{}' at once, but its capacity is {}{}",
                    found > 1 ? "; " : "", problem.operations[op].name, use.amount,
                    problem.resources[use.resource].name, problem.resources[use.resource].capacity,
                    unfolded.modes(op) > 1 ? ", and no other alternative fits either" : "");
  }
  if (found > most_names) {
    reason += fmt::format("; and so do {} more", found - most_names);
  }
  return found > 0 ? std::optional(reason) : std::nullopt;
}

std::string describe_zero_distance_circuit(const Problem& problem, const Certificate& circuit) {
  Time latency = 0;
  for (const int index : circuit.dependences) {
    latency += problem.dependences[index].latency;
  }
  return fmt::format("the circuit {} has latency {} and distance 0",
                     circuit_names(problem, circuit), latency);
}

std::string describe_refuted_range(const Problem& problem, const Limits& asked,
                                   const std::optional<Certificate>& certificate, Time last_ii) {
  const Time first = problem.limits.min_ii.value_or(1);
  if (first > last_ii) {
    if (asked.min_ii && asked.min_ii == asked.max_ii) {
      return fmt::format("the II is fixed at {}, but {} is {}", *asked.min_ii,
                         asked.min_ii == first ? "max_ii" : "min_ii",
                         asked.min_ii == first ? last_ii : first);
    }
    return fmt::format("min_ii is {}, but max_ii is {}", first, last_ii);
  }
  const bool capped = problem.limits.max_ii == last_ii;
  if (capped && certificate && certificate->ii_bound > last_ii) {
    return fmt::format("{} needs an II of at least {}, but {} {}",
                       certificate_subject(problem, *certificate), certificate->ii_bound,
                       problem.limits.min_ii == last_ii ? "the II is fixed at" : "max_ii is",
                       last_ii);
  }
  const std::string range = first == last_ii ? fmt::format("II {}", first)
                                             : fmt::format("any II from {} to {}", first, last_ii);
  return fmt::format("no schedule keeps every rule at {}{}", range,
                     capped ? "" : ", and a larger II would only add empty slots");
}

}  // namespace loopfold::solving
