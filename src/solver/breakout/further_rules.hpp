// Rules that a draft does not know, and that depend only on where its bundles are. They add their
// own penalties after the draft's, and are priced with a bundle's uses.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::breakout {

class FurtherRules {
 public:
  virtual ~FurtherRules() = default;

  /// A bundle leaves its place (-1) or has taken one (1). Returns the change in cost.
  virtual std::int64_t hold(int bundle, int sign) = 0;
  /// The same while its moves are priced.
  virtual void borrow(int bundle, int sign) = 0;
  /// Adds what a borrowed bundle would cost at each start from `first` on.
  virtual void price(int bundle, int mode, Time first, std::span<std::int64_t> prices) = 0;
  /// Appends bundles whose moves could mend one of these rules.
  virtual void list_culprits(int rule, std::vector<int>& culprits) = 0;
  /// Appends those that break one of these rules together with this bundle.
  virtual void list_rivals(int bundle, std::vector<int>& culprits) = 0;
};

}  // namespace loopfold::breakout
