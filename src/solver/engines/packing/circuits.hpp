// Without a limit on stages, length or registers, a dependence that is on no circuit can always be
// kept by starting what follows it some stages later. So only the circuits restrict which slot an
// operation may take, and the stages follow from the slots.
#pragma once

#include <optional>
#include <vector>

#include "solver/core/budget.hpp"
#include "solver/graph/components.hpp"
#include "solver/graph/loop.hpp"

namespace loopfold::packing {

class Circuits {
 public:
  explicit Circuits(const Loop& loop);

  [[nodiscard]] bool has(int op) const { return !inner_.out(op).empty(); }
  [[nodiscard]] bool joins(int one, int other) const {
    return components_.of[one] == components_.of[other];
  }

  /// Starts that keep the circuits and the resources, as far as their members go. The others are 0.
  [[nodiscard]] std::optional<Schedule> place(Time ii, Budget& budget) const;
  /// A start in that slot which keeps the circuits, given the starts of the others.
  [[nodiscard]] std::optional<Time> start_in(int op, Time slot, const Schedule& schedule) const;
  /// Delays members until the circuits are kept. The II is at least the recurrence bound.
  void mend(Schedule& schedule, Budget& budget) const;

  /// Moves each component by whole IIs, or an operation without uses by cycles, to the earliest
  /// start from 0 that keeps every dependence.
  void stage(Schedule& schedule) const;

 private:
  const Loop& loop_;
  graph::Components components_;
  graph::Digraph inner_;
};

}  // namespace loopfold::packing
