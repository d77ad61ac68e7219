// Problems too large to enumerate are held against themselves: a disguise that leaves the optimum
// alone must not give a bound above the original's value, nor a value below the original's bound.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "soak/lib/tiny.hpp"

namespace loopfold::soak {

template <typename Change>
void for_each_use(Problem& problem, Change change) {
  for (Operation& operation : problem.operations) {
    std::ranges::for_each(operation.uses, change);
    for (std::vector<Use>& alternative : operation.alternatives) {
      std::ranges::for_each(alternative, change);
    }
  }
}

/// Every place where a dependence or rule refers to an operation.
template <typename Change>
void for_each_operation_index(Problem& problem, Change change) {
  for (Dependence& dependence : problem.dependences) {
    change(dependence.from);
    change(dependence.to);
  }
  for (std::vector<int>& together : problem.same_stage) {
    std::ranges::for_each(together, change);
  }
  for (RegisterGroup& group : problem.register_groups) {
    std::ranges::for_each(group.values, change, &ResultOf::operation);
  }
}

/// `results_of`, to be changed.
inline std::span<Value> values_of(Operation& operation) {
  return operation.result ? std::span(&*operation.result, 1) : std::span(operation.results);
}

std::string summary(const Result& result);
bool is_proven(const Result& result);
/// Whether either has a schedule that the other says cannot exist.
bool contradict(const Result& one, const Result& other);

enum class Disguise { renamed, reordered, implied_dependences, scaled_amounts };

inline constexpr std::array all_disguises = {Disguise::renamed, Disguise::reordered,
                                             Disguise::implied_dependences,
                                             Disguise::scaled_amounts};

Problem disguise(Problem problem, Disguise how, std::uint64_t seed);

struct Comparisons {
  int proven = 0;  ///< Both answers are proven, and equal.
  int open = 0;    ///< One is not proven, and they are compatible.
  std::vector<Failure> failures = {};
};

/// Solves the problem and each disguise of it with the default method, and adds to `comparisons`.
void compare_disguises(const Problem& problem, std::uint64_t seed, std::int64_t effort,
                       Comparisons& comparisons);

/// Every `stride`th loop that the folder's reference.csv lists, named by its path there.
std::vector<Problem> real_loops(const std::filesystem::path& folder, int stride = 1);

}  // namespace loopfold::soak
