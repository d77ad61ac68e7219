// The tasks, which are the operations that hold a scarce resource, and the resources as the search
// sees them: without those that can never be short, and with the packing weights as one more.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "loopfold/result.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::exact {

struct Workload {
  /// Nameless, without dependences, and with only the operations that hold something.
  Problem tasks;
  std::vector<int> operation_of;  ///< Per task, its index in the whole problem.
  std::vector<int> task_of;       ///< The reverse, or -1.
  /// Per task: equal for those that hold the same.
  std::vector<int> kind;
  /// The last resource if it holds the packing weights, or -1.
  int weighed = -1;

  /// Those of the problem, which come first.
  [[nodiscard]] int real_resources() const {
    return weighed < 0 ? count(tasks.resources) : weighed;
  }
  [[nodiscard]] bool is_tiny() const { return count(kind) <= tuning::most_tiny_tasks; }

  /// Whether the kernel has about as many slots as there are uses. Otherwise uses or latencies are
  /// long, and a step of one cycle means little.
  [[nodiscard]] bool has_few_slots(Time ii) const {
    return ii <= std::max(tuning::small_ii, tuning::slots_per_task * std::ssize(kind));
  }

  /// Both models have a clause for every two alternatives of a task.
  [[nodiscard]] bool has_too_many_alternatives() const;
};

/// Valid from `least_ii` upwards. The weights of a packing certificate become one more resource.
Workload make_workload(const Problem& problem, Time least_ii,
                       const std::optional<Certificate>& packing);

}  // namespace loopfold::exact
