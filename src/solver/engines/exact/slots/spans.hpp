// The lifetimes of one file, cut and joined so that more of them is sure to be live. MaxLive
// depends on when values are born and when they die, not on which death belongs to which birth. So
// a chain of operations that each read one value and write the next is a single span, wherever its
// inner operations start, and a value that a recurrence hands round is a constant.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/engines/exact/distance_matrix.hpp"

namespace loopfold::exact {

/// Live from the time of one node up to the time of another plus `offset`, which is whole IIs.
struct Span {
  int birth = 0;
  int death = 0;
  Time offset = 0;
  std::int64_t size = 0;
  Time shortest = 0;  ///< At least 0.
};

struct Spans {
  std::int64_t always_live = 0;
  std::vector<Span> varying;
};

Spans join_lifetimes(const DistanceMatrix& matrix, int file);

}  // namespace loopfold::exact
