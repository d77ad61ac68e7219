// Where a lattice lies in the kernel, as clauses. One of the possible origins holds, and each
// closes the slots that are no whole number of steps after it to every use of the lattice. With the
// origin decided, the uses have as many open slots as there are uses, so the matching becomes
// tight.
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

 private:
  search::Solver* solver_;
  Grid grid_;
  Lattice lattice_;
  std::vector<search::Literal> origins_;
  std::vector<search::Literal> begins_;  // Per slot: a use of the lattice may begin there.
};

}  // namespace loopfold::exact
