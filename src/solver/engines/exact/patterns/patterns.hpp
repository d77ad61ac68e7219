// The sets of tasks that can start in one slot, for machines whose demands pack awkwardly.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/core/budget.hpp"
#include "solver/engines/exact/distance_matrix.hpp"

namespace loopfold::exact {

/// Lists of numbers, stored end to end.
class Lists {
 public:
  void add(std::span<const int> list) {
    items_.insert(items_.end(), list.begin(), list.end());
    first_.push_back(count(items_));
  }
  [[nodiscard]] int size() const { return count(first_) - 1; }
  std::span<const int> operator[](int list) const {
    return {items_.data() + first_[list], items_.data() + first_[list + 1]};
  }
  /// Per number below `range`, the lists that it is in.
  [[nodiscard]] Lists inverted(int range) const;

 private:
  std::vector<int> first_{0};
  std::vector<int> items_;
};

struct Patterns {
  struct Pair {
    int first;
    int second;
  };

  std::vector<int> tasks;   ///< Per member. Members are the tasks that compete for room.
  std::vector<Pair> pairs;  ///< The members that are together in some pattern.
  Lists members;            ///< Per pattern.
  Lists pairs_in;           ///< Per pattern.
};

/// Every set that fits a slot, whose distances let it share one, and that does not waste more of
/// the packing weight than the whole kernel can spare. Absent if there are too many, or the
/// workload has no packing weights.
std::optional<Patterns> list_patterns(const Workload& workload, const DistanceMatrix& matrix,
                                      Budget& budget);

}  // namespace loopfold::exact
