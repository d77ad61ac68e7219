// Rule: a lattice has an origin in the kernel, and its uses begin only a whole number of steps
// after that. With the origin decided, the uses have as many open slots as there are uses, so the
// matching becomes tight.
// Explanation: it is posted as clauses, which explain themselves.
// Source: the argument in `solver/core/lattice.hpp`.
#pragma once

#include <optional>

#include "solver/core/lattice.hpp"
#include "solver/exact/slots/grid.hpp"
#include "solver/search/solver.hpp"

namespace loopfold::exact {

class Phase {
 public:
  /// Adds its variables.
  Phase(search::Solver& solver, const Grid& grid, Lattice lattice);

  void add_clauses() const;
  /// A decision, until some origin holds.
  [[nodiscard]] std::optional<search::Literal> open_origin() const;

  /// Gives its variables their values, given the grid's.
  void assign(search::Solution& solution) const;

 private:
  /// Whether a use of the lattice can begin in this slot.
  [[nodiscard]] bool allows(int origin, int slot) const;

  search::Solver* solver_;
  Grid grid_;
  Lattice lattice_;
  std::vector<search::Literal> origins_;
  std::vector<search::Literal> begins_;  // Per slot: a use of the lattice may begin there.
};

}  // namespace loopfold::exact
