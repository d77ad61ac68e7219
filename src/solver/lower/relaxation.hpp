// The problem in whole cycles, without its issue order. Issue slots become capacities, hazards
// become resources, and what only the order within a cycle decides is left out. Every schedule of
// the ordered problem is one of this, so its bounds hold, and its schedules are nearly right.
#pragma once

#include "solver/lower/order.hpp"

namespace loopfold::issue {

struct Relaxation {
  explicit Relaxation(const Order& ordered);

  /// An ordered schedule as one of `problem`.
  [[nodiscard]] Schedule lower(Schedule ordered) const;
  /// Back, with issue slots. It may break the rules that the relaxation leaves out.
  [[nodiscard]] Schedule lift(Schedule relaxed) const;

  const Order& order;
  Problem problem;
  /// The resources from this index on follow from the issue slots and from `open_hazards`.
  int first_implied = 0;
  /// Those that the resources before it do not cover.
  std::vector<const Hazard*> open_hazards;
};

}  // namespace loopfold::issue
