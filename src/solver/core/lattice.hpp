// Uses that exclude each other and together fill a unit follow one another without a gap. So if all
// take a multiple of some number of cycles, they all begin a multiple of it apart: the two-cycle
// multiplications that fill a multiplier share one parity. One idle slot moves the parity just
// once.
#pragma once

#include <vector>

#include "solver/core/footprint.hpp"

namespace loopfold {

struct Lattice {
  struct Member {
    int op = 0;
    Time offset = 0;
  };

  Time step = 0;  ///< At least 2.
  /// If the unit is idle in one slot, the step counts from the slot after it, wherever that is.
  /// Otherwise it divides the II, and every member's use begins at the same remainder by it.
  bool has_gap = false;
  std::vector<Member> members;
};

/// The footprints are those of this problem at this II.
std::vector<Lattice> find_lattices(const Problem& problem, const Footprints& footprints, Time ii);

}  // namespace loopfold
