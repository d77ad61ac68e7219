// Chaining under a clock: how far into its first cycle each operation's operands arrive.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "loopfold/result.hpp"

namespace loopfold::model {

struct Arrival {
  std::int64_t thousandths = 0;
  int last_from = -1;  ///< The operation that the latest operand comes from, if any delays it.
  /// Its own output chains back into it through a positive delay, so it never settles.
  bool is_on_circuit = false;
  int rank = 0;  ///< It does not fall along a chaining dependence of latency 0.
};

bool chains(const Dependence& dependence, const Schedule& schedule);

/// One per operation. The problem must be valid, and the schedule have a start for each.
std::vector<Arrival> arrivals(const Problem& problem, const Schedule& schedule);

/// Appends a sentence per operation that misses the problem's clock, which must be set.
void check_arrivals(const Problem& problem, const Schedule& schedule,
                    std::vector<std::string>& violations);

}  // namespace loopfold::model
