// Finds registers for the orders that the annealing ends with. The annealing only counts them, so
// this also tells it how much to pay for keeping some spare.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "solver/core/random.hpp"
#include "solver/core/tuning.hpp"
#include "solver/engines/positions/engines.hpp"

namespace loopfold::reordering {

class Allocator {
 public:
  Allocator(issue::Context& context, std::uint64_t seed) : context_(context), random_(seed) {}

  /// Gives the schedule its registers, starting from those last remembered. Returns how many webs
  /// found none.
  int colour(Schedule& schedule, std::int64_t steps_per_web);
  /// Changes times and registers together, from a schedule that `colour` has failed on.
  std::optional<Schedule> repair(const Schedule& schedule);
  void remember(const Schedule& schedule);

  /// In cycles, for a unit of `Strain::tightness`.
  [[nodiscard]] double fee() const { return fee_; }
  void lower_fee() { fee_ = std::max(fee_ / tuning::fee_fall, tuning::least_fee); }

 private:
  issue::Context& context_;
  Random random_;
  std::vector<int> registers_;  // Per web.
  double fee_ = tuning::first_fee;
  int repairs_ = 0;
};

}  // namespace loopfold::reordering
