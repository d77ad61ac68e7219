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

  /// Per web its register, or -1. `start` has those of a similar schedule, or is empty.
  std::vector<int> colour(const Schedule& schedule, std::vector<int> start,
                          std::int64_t steps_per_web);
  /// Changes times and registers together, from a schedule that `colour` has failed on.
  std::optional<Schedule> repair(const Schedule& schedule);

  /// In cycles, for a unit of `Strain::tightness`.
  [[nodiscard]] double fee() const { return fee_; }
  void raise_fee() { fee_ = std::min(fee_ * tuning::fee_rise, tuning::most_fee); }
  void lower_fee() { fee_ = std::max(fee_ / tuning::fee_fall, tuning::least_fee); }

 private:
  issue::Context& context_;
  Random random_;
  double fee_ = tuning::first_fee;
  int repairs_ = 0;
};

}  // namespace loopfold::reordering
