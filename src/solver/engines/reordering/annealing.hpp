// One annealing of the nodes after a sequence's cursor. It can be paused between its sweeps.
#pragma once

#include <cstdint>

#include "solver/engines/reordering/moves.hpp"

namespace loopfold::reordering {

class Annealing {
 public:
  /// It draws its first temperature, since the best one differs from machine to machine.
  Annealing(int length, std::int64_t sweeps, double fee, Random& random);

  [[nodiscard]] bool is_over() const { return sweeps_left_ == 0; }
  /// Tries a few moves at each place, and puts the cursor back.
  void sweep(Sequence& sequence, Moves& moves, Random& random);

 private:
  int length_;
  std::int64_t sweeps_left_;
  // The last ones are so cold that they free whatever registers can be freed at no cost in cycles.
  std::int64_t settling_sweeps_;
  double fee_;
  double temperature_;
  double cooling_;
};

}  // namespace loopfold::reordering
