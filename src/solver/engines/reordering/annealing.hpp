// One annealing of the nodes after a sequence's cursor. It can be paused between its sweeps.
#pragma once

#include <cstdint>

#include "solver/engines/reordering/moves.hpp"

namespace loopfold::reordering {

/// A temperature to begin at. It is drawn, since the best one differs from machine to machine.
double draw_temperature(Random& random);

class Annealing {
 public:
  Annealing(int length, std::int64_t sweeps, double temperature, double fee);

  [[nodiscard]] bool is_over() const { return sweeps_left_ == 0; }
  /// Tries a few moves at each place, and puts the cursor back. It ends early with the budget.
  void sweep(Sequence& sequence, Moves& moves, Random& random, Budget& budget);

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
