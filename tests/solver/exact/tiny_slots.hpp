#pragma once

#include <vector>

#include "solver/engines/exact/slots/channel.hpp"
#include "solver/engines/exact/slots/slot_variables.hpp"
#include "tiny.hpp"

namespace loopfold::exact {

/// The slot variables with their channel, which is propagator 0.
struct Slots {
  explicit Slots(const Tiny& tiny)
      : variables(solver, tiny.tasks, tiny.matrix),
        channel(solver.add_propagator<Channel>(variables.grid(),
                                               variables.times().first(variables.tasks()))) {}

  [[nodiscard]] std::vector<search::Solution> solutions(
      const std::vector<Assignment>& assignments) const {
    std::vector<search::Solution> all;
    for (const Assignment& assignment : assignments) {
      variables.assign(assignment, all.emplace_back(solver.trail()));
    }
    return all;
  }

  search::Solver solver;
  SlotVariables variables;
  const Channel& channel;
};

}  // namespace loopfold::exact
