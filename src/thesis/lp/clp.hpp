// What the simplex and the branch-and-cut wrappers share. Only this folder includes this.
#pragma once

#include <ClpSimplex.hpp>
#include <CoinMessageHandler.hpp>
#include <cstdint>

#include "solver/core/budget.hpp"
#include "thesis/lp/model.hpp"

namespace loopfold::lp {

/// Drops every message, whatever log level a solver sets on it.
class Silence : public CoinMessageHandler {
 public:
  Silence() { setLogLevel(0); }
  int print() override { return 0; }
  void checkSeverity() override {}  // The default aborts the process.
  [[nodiscard]] CoinMessageHandler* clone() const override { return new Silence(*this); }
};

/// A bound or a side of a row, with `infinity` as CLP writes it.
double to_clp(std::int64_t side);

void load(const Model& model, ClpSimplex& simplex);

/// What one pivot costs, going by the size of the model.
std::int64_t pivot_ticks(const ClpSimplex& simplex);

/// Makes the solver, and every copy of it, spend `budget` and stop when that ends.
void charge_pivots(ClpSimplex& simplex, Budget& budget);

}  // namespace loopfold::lp
