// Rule: each of some times lies a whole number of IIs from one origin, as the beginning of a stage
// does from cycle 0. Once the origin is fixed, their bounds are rounded inwards to such times.
// Explanation: both bounds of the origin, and a bound past the last such time before the new one.
// Source: bounds consistency for `x = y + II * k`, without a variable for k.
#pragma once

#include <utility>
#include <vector>

#include "solver/search/solver.hpp"

namespace loopfold::exact {

class Congruence : public search::Propagator {
 public:
  Congruence(search::Solver& solver, Time ii, search::View origin, std::vector<search::View> times)
      : solver_(solver), ii_(ii), origin_(origin), times_(std::move(times)) {}

  bool propagate() override;

 private:
  search::Solver& solver_;
  Time ii_;
  search::View origin_;
  std::vector<search::View> times_;
};

}  // namespace loopfold::exact
