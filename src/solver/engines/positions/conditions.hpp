// Rule: while its condition holds, `to - from >= least`. A difference that the bounds rule out
// makes its condition false.
// Explanation: the condition and the bound at the other end, or the two bounds that rule it out.
// Source: half reification (Feydy, Somogyi and Stuckey, CP 2011).
#pragma once

#include <utility>
#include <vector>

#include "solver/search/solver.hpp"

namespace loopfold::issue {

class Conditions : public search::Propagator {
 public:
  struct Difference {
    search::Literal condition;
    search::View from;
    search::View to;
    Time least = 0;
  };

  Conditions(search::Solver& solver, std::vector<Difference> differences)
      : solver_(solver), differences_(std::move(differences)) {}

  bool propagate() override;

 private:
  bool raise(search::Literal condition, search::View from, search::View to, Time least);

  search::Solver& solver_;
  std::vector<Difference> differences_;
};

}  // namespace loopfold::issue
