// The loop that a result is about. Arguments are about its unrolled form, but a change is made to
// the original, since no user can change one copy alone.
#pragma once

#include <vector>

#include "loopfold/explain.hpp"

namespace loopfold::explaining {

struct Subject {
  Subject(Problem problem, const Result& result);

  /// The changed loop, unrolled.
  [[nodiscard]] Problem kernel(const std::vector<Change>& changes = {}) const;
  /// Arguments about that, with the indices of the original.
  [[nodiscard]] std::vector<Reason> folded(std::vector<Reason> reasons) const;

  Problem original;  ///< Under the result's clock, and with the limits of the whole kernel.
  int factor;
};

}  // namespace loopfold::explaining
