// The resources as the search sees them: without those that can never be short, and with implied
// ones that make counting arguments visible.
#pragma once

#include <optional>
#include <vector>

#include "loopfold/result.hpp"

namespace loopfold::exact {

struct Machine {
  /// Nameless, without dependences, and with only the operations that hold something.
  Problem holders;
  std::vector<int> operation_of;  ///< Per holder, its index in the whole problem.
  std::vector<int> holder_of;     ///< The reverse, or -1.
  /// Per holder: equal for those that hold the same.
  std::vector<int> kind;
  /// Resources from this index on follow from those before it.
  int first_implied = 0;
  /// The last resource if it holds the packing weights, or -1.
  int weighed = -1;

  /// So few holders that a search is over sooner than any preparation for it would be.
  [[nodiscard]] bool is_tiny() const { return kind.size() <= 12; }
};

/// Valid from `least_ii` upwards. The weights of a packing certificate become one more resource.
Machine make_machine(const Problem& problem, Time least_ii,
                     const std::optional<Certificate>& packing);

}  // namespace loopfold::exact
