#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "loopfold/error.hpp"
#include "loopfold/problem.hpp"
#include "solver/model/exact.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold {
namespace {

void add_copy(const Problem& problem, int copy, int factor, Problem& unrolled) {
  const int size = static_cast<int>(problem.operations.size());
  const int first = copy * size;
  for (Operation operation : problem.operations) {
    operation.name += fmt::format("#{}", copy);
    unrolled.add_operation(std::move(operation));
  }
  for (Dependence dependence : problem.dependences) {
    const std::int64_t iteration = copy + dependence.distance;
    dependence.from += first;
    dependence.to += static_cast<int>(iteration % factor) * size;
    dependence.distance = iteration / factor;
    unrolled.add_dependence(dependence);
  }
  for (std::vector<int> together : problem.same_stage) {
    std::ranges::for_each(together, [&](int& op) { op += first; });
    unrolled.same_stage.push_back(std::move(together));
  }
  for (RegisterGroup group : problem.register_groups) {
    std::ranges::for_each(group.values, [&](ResultOf& value) { value.operation += first; });
    unrolled.register_groups.push_back(std::move(group));
  }
}

/// A hazard is between any iterations, so each of its lists gets every copy.
std::vector<Hazard> unrolled_hazards(const Problem& problem, int factor) {
  const auto widen = [&](std::vector<int>& list) {
    const std::size_t listed = list.size();
    for (std::size_t at = 0; at < listed * (factor - 1); ++at) {
      list.push_back(list[at] + static_cast<int>(problem.operations.size()));
    }
  };
  std::vector<Hazard> hazards = problem.hazards;
  for (Hazard& hazard : hazards) {
    widen(hazard.operations);
    std::ranges::for_each(hazard.followed_by, widen, &Follower::operations);
  }
  return hazards;
}

/// What each copy has of the things that can outnumber its operations.
struct Sizes {
  model::Exact uses = 0;
  model::Exact results = 0;
  model::Exact choices = 0;
  model::Exact in_lists = 0;
  model::Exact letters = 0;
};

Sizes sizes_of(const Problem& problem) {
  Sizes sizes;
  for (const Operation& operation : problem.operations) {
    sizes.letters += std::ssize(operation.name);
    sizes.uses += std::ssize(operation.uses) + std::ssize(operation.alternatives);
    for (const std::vector<Use>& alternative : operation.alternatives) {
      sizes.uses += std::ssize(alternative);
    }
    for (const Value& result : results_of(operation)) {
      ++sizes.results;
      sizes.choices += std::max(std::ssize(result.allowed),
                                std::ssize(problem.register_files[result.register_file].registers));
    }
  }
  for (const std::vector<int>& together : problem.same_stage) {
    sizes.in_lists += 1 + std::ssize(together);
  }
  for (const RegisterGroup& group : problem.register_groups) {
    sizes.in_lists += (1 + std::ssize(group.values)) * (1 + std::ssize(group.allowed));
  }
  return sizes;
}

}  // namespace

std::optional<std::string> model::unrolling_fault(const Problem& problem, int factor) {
  if (std::ssize(problem.operations) * factor > max_operations ||
      std::ssize(problem.dependences) * factor > max_dependences) {
    return fmt::format(
        "unrolled {} times, the loop would have more than {} operations or {} dependences", factor,
        max_operations, max_dependences);
  }
  model::Exact in_hazards = 0;
  model::Exact hazard_pairs = 0;
  for (const Hazard& hazard : problem.hazards) {
    in_hazards += std::ssize(hazard.operations);
    for (const Follower& follower : hazard.followed_by) {
      in_hazards += std::ssize(follower.operations);
      hazard_pairs +=
          model::Exact{std::ssize(hazard.operations)} * std::ssize(follower.operations) * factor;
    }
  }
  if (in_hazards * factor > max_unrolled_entries) {
    return fmt::format("unrolled {} times, the hazards would list more than {} operations", factor,
                       max_unrolled_entries);
  }
  const Sizes sizes = sizes_of(problem);
  for (const auto& [size, most, what] :
       {std::tuple(hazard_pairs, max_unrolled_entries,
                   "pairs of an operation and a follower in its hazards"),
        std::tuple(sizes.uses, max_unrolled_entries, "uses and alternatives"),
        std::tuple(sizes.results, max_unrolled_entries / 5, "results"),
        std::tuple(sizes.choices, 2 * max_unrolled_entries,
                   "pairs of a result and a named register"),
        std::tuple(sizes.in_lists, max_unrolled_entries / 5,
                   "entries in its register groups and same_stage lists"),
        std::tuple(sizes.letters, 10 * max_unrolled_entries, "bytes in its operations' names")}) {
    if (size * factor > most) {
      return fmt::format("unrolled {} times, the loop would have more than {} {}", factor, most,
                         what);
    }
  }
  return std::nullopt;
}

Problem unroll(const Problem& problem, int factor) {
  validate(problem);
  if (factor < 1 || factor > model::max_unroll) {
    throw Error(fmt::format("the unroll factor is {}, but must be from 1 to {}", factor,
                            model::max_unroll));
  }
  if (factor == 1) {
    return problem;
  }
  if (const std::optional<std::string> fault = model::unrolling_fault(problem, factor)) {
    throw Error(*fault);
  }
  Problem unrolled{.name = problem.name,
                   .resources = problem.resources,
                   .register_files = problem.register_files,
                   .limits = problem.limits,
                   .clock_period = problem.clock_period,
                   .issue_width = problem.issue_width,
                   .hazards = unrolled_hazards(problem, factor)};
  for (std::optional<Time>* limit : {&unrolled.limits.min_ii, &unrolled.limits.max_ii}) {
    if (*limit) {
      *limit = static_cast<Time>(
          std::min<model::Exact>(model::Exact{**limit} * factor, model::max_time));
    }
  }
  for (int copy = 0; copy < factor; ++copy) {
    add_copy(problem, copy, factor, unrolled);
  }
  return unrolled;
}

Problem restate(Problem problem, std::optional<double> clock_period, int factor) {
  if (clock_period) {
    problem.clock_period = clock_period;
  }
  return unroll(problem, factor);
}

}  // namespace loopfold
