// The least legal retiming that keeps a clock period. This is Leiserson and Saxe's FEAS algorithm
// for latencies on dependences, run as one label-correcting search: an operation's label is its
// stage and then its arrival time within it, and an arrival past the period starts the next stage.
#pragma once

#include <optional>
#include <vector>

#include "thesis/retiming/retiming.hpp"
#include "thesis/retiming/sweep.hpp"

namespace loopfold::retiming {

struct Requirements {
  Time period = infinity;
  std::int64_t max_stages = infinity;
  std::vector<std::int64_t> least_distances = {};  ///< Retimed, per dependence. Empty: all 0.
  Stages least_stages = {};                        ///< Empty: all 0.
};

struct Labels {
  Stages stages;
  /// The greatest latency along a path of retimed distance 0 that ends at the operation.
  std::vector<Time> arrivals;
  /// The operation before it on that path, where the arrival is positive.
  std::vector<int> previous;
};

/// Absent if no retiming meets the requirements, or if the budget ends.
std::optional<Labels> least_labels(const Sweep& sweep, const Requirements& requirements,
                                   Budget& budget);

}  // namespace loopfold::retiming
