// Decides as a list scheduler would: the earliest node first, and of those the one with the
// earliest deadline. The nodes that it leaves alone can stay at their earliest times.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/engines/exact/slots/slot_variables.hpp"

namespace loopfold::exact {

class ListBranching {
 public:
  /// A seed other than 0 breaks ties at random.
  ListBranching(search::Solver& solver, const SlotVariables& variables,
                const DistanceMatrix& matrix, std::uint64_t seed);

  /// None once every such node has its time and mode.
  [[nodiscard]] std::optional<search::Literal> next() const;

 private:
  [[nodiscard]] std::optional<search::Literal> open_mode(int task) const;

  search::Solver& solver_;
  const SlotVariables& variables_;
  std::vector<int> nodes_;
};

}  // namespace loopfold::exact
