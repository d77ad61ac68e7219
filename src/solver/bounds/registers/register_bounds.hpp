// What is known of each register file during one call: how many registers it needs at least, and
// orders of the operations that need few.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "solver/bounds/registers/register_need.hpp"
#include "solver/core/method.hpp"

namespace loopfold::bounds {

class RegisterBounds {
 public:
  RegisterBounds(const Task& task, const Loop& loop);

  /// Per file, whether it has a capacity or counts for the objective.
  [[nodiscard]] const std::vector<bool>& files_that_count() const { return counts_; }

  /// While there is no schedule, works on whether the files are large enough for any, and rules out
  /// every II if one is not.
  void check_capacities(std::int64_t ticks);
  /// For the objective `registers`, raises its bound at the best schedule's II.
  void raise_objective_bound(std::int64_t ticks);

  /// Per file, no schedule at this II has a lower MaxLive.
  const std::vector<std::int64_t>& floors(Time ii);
  /// Different turns may give different sequences.
  const Sequence& sequence(int turn);

 private:
  /// Null if the loop is too large.
  RegisterNeed* need(int file);
  void rule_out(int file);

  Task task_;
  const Loop& loop_;
  std::vector<bool> counts_;
  std::vector<std::optional<std::unique_ptr<RegisterNeed>>> needs_;
  Sequence written_;           // The order of the file, as far as the dependences allow.
  std::vector<int> searched_;  // The files whose sequence took a search to find.
  Time floors_ii_ = 0;
  std::vector<std::int64_t> floors_;
};

}  // namespace loopfold::bounds
