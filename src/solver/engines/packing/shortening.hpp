// A packing says which operations share a slot, but not in which order the slots come, and an
// arbitrary order wastes half an II on every dependence. This search exchanges whole slots, and
// single operations where they fit, so that the operations on the longest path wait less.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "solver/core/random.hpp"
#include "solver/engines/packing/bins.hpp"

namespace loopfold::packing {

class Shortening {
 public:
  /// No bin is overfull.
  Shortening(const Loop& loop, Bins bins, std::uint64_t seed);

  void run(Budget& budget);
  /// It keeps every rule.
  [[nodiscard]] const Schedule& schedule() const { return bins_.schedule(); }

 private:
  /// The length plus the mean start, times the number of operations.
  using Cost = Wide;

  Cost stage();
  /// An operation on a longest path, and the time from which it could start.
  std::pair<int, Time> choose_waiter();
  bool exchange_operations(int op, int bin);
  bool exchange_bins(int one, int other);
  bool move(int op, int bin);

  const Loop& loop_;
  Bins bins_;
  Random random_;
  Cost cost_;
  std::vector<std::pair<int, Time>> moved_;  // With the start to go back to.
};

}  // namespace loopfold::packing
