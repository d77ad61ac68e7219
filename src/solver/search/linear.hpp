// Rule: a sum of views with positive coefficients stays at or below a limit. What the lower bounds
// leave of the limit is all that any one term may grow by.
// Explanation: the lower bounds of the other terms, without those that the excess can spare.
// Source: the linear propagator of lazy clause generation (Ohrimenko, Stuckey and Codish,
// Constraints 2009).
#pragma once

#include <cassert>
#include <vector>

#include "solver/search/solver.hpp"

namespace loopfold::search {

class Linear : public Propagator {
 public:
  struct Term {
    View view;
    std::int64_t coefficient;
  };

  /// No two terms share a variable.
  Linear(Solver& solver, std::vector<Term> terms, std::int64_t limit)
      : solver_(solver), terms_(std::move(terms)), limit_(limit) {}

  /// Only at the root.
  void lower_limit(std::int64_t limit) {
    assert(solver_.trail().level() == 0);
    limit_ = std::min(limit_, limit);
  }

  bool propagate() override;
  void explain(std::uint64_t data, Literal needed, int before,
               std::vector<Literal>& reasons) override;

 private:
  /// Appends the other terms' bounds, weakened as far as `beyond` still exceeds the limit.
  void explain_excess(int except, Wide beyond, int before, std::vector<Literal>& reasons) const;

  Solver& solver_;
  std::vector<Term> terms_;
  std::int64_t limit_;
};

}  // namespace loopfold::search
