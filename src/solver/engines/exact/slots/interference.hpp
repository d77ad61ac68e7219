// Rule: two values that are live in one slot do not share a register. A value is surely live from
// its latest birth to its earliest death.
// Explanation: for each of the two, that it is born by a time in that slot and dies after it.
// Source: the interference graph of Chaitin (1982), on the circular arcs of a kernel.
#pragma once

#include <vector>

#include "solver/engines/exact/register_choice.hpp"

namespace loopfold::exact {

class Interference : public search::Propagator {
 public:
  /// It lives for at least one cycle and at most one II.
  struct NamedValue {
    search::View birth;
    search::View death;
    int web = 0;
  };

  Interference(search::Solver& solver, Time ii, std::vector<NamedValue> values,
               const RegisterChoice& choice);

  bool propagate() override;

 private:
  search::Solver& solver_;
  Time ii_;
  std::vector<NamedValue> values_;
  const RegisterChoice& choice_;
};

}  // namespace loopfold::exact
