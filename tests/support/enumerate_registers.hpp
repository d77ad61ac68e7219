// For the oracle: tries every register for every value of a file with named registers.
#pragma once

#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::testing {

class RegisterEnumeration {
 public:
  RegisterEnumeration(const Problem& problem, Time ii);

  /// The value is live for `cycles` from the slot `first`, or from an unknown one if that is -1.
  void set_live(ResultOf of, Time first, Time cycles);
  /// Whether some assignment keeps every rule.
  bool assign();
  /// The one that `assign` last found, as in `Schedule::registers`.
  [[nodiscard]] const std::vector<std::vector<int>>& assignment() const { return assignment_; }

 private:
  struct Named {
    ResultOf of;
    int file = 0;
    std::vector<int> candidates = {};
    Time first = -1;
    Time cycles = 1;
  };

  [[nodiscard]] int register_of(ResultOf of) const { return assignment_[of.operation][of.result]; }
  [[nodiscard]] bool overlap(const Named& one, const Named& other) const;
  /// Whether the value's register goes with those of the values before it.
  [[nodiscard]] bool fits(int index) const;
  bool assign_from(int index);

  const Problem& problem_;
  Time ii_;
  std::vector<Named> values_;
  std::vector<std::vector<int>> assignment_;
};

}  // namespace loopfold::testing
