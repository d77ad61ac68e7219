#include <fmt/core.h>

#include <algorithm>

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

}  // namespace

std::optional<std::string> model::unrolling_fault(const Problem& problem, int factor) {
  if (std::ssize(problem.operations) * factor > max_operations ||
      std::ssize(problem.dependences) * factor > max_dependences) {
    return fmt::format(
        "unrolled {} times, the loop would have more than {} operations or {} dependences", factor,
        max_operations, max_dependences);
  }
  std::int64_t in_hazards = 0;
  for (const Hazard& hazard : problem.hazards) {
    in_hazards += std::ssize(hazard.operations);
    for (const Follower& follower : hazard.followed_by) {
      in_hazards += std::ssize(follower.operations);
    }
  }
  if (in_hazards * factor > max_unrolled_entries) {
    return fmt::format("unrolled {} times, the hazards would list more than {} operations", factor,
                       max_unrolled_entries);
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
