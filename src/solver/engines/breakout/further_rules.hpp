// Rules that a state does not know, and that depend only on where its supernodes are. They add
// their own penalties after the state's, and are priced with a node's uses.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::breakout {

class FurtherRules {
 public:
  virtual ~FurtherRules() = default;

  /// A node leaves its place (-1) or has taken one (1). Returns the change in cost.
  virtual std::int64_t hold(int node, int sign) = 0;
  /// The same while its moves are priced.
  virtual void borrow(int node, int sign) = 0;
  /// Adds what a borrowed node would cost at each start from `first` on.
  virtual void price(int node, int mode, Time first, std::span<std::int64_t> prices) = 0;
  /// Appends supernodes whose moves could mend one of these rules.
  virtual void list_conflicted(int rule, std::vector<int>& conflicted) = 0;
  /// Appends those that break one of these rules together with this node.
  virtual void list_rivals(int node, std::vector<int>& conflicted) = 0;
};

}  // namespace loopfold::breakout
