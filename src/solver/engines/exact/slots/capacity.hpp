// Rule: in each slot, the claims on a resource add up to at most its capacity. A slot is closed to
// the items that no longer fit.
// Explanation: enough of the items in that slot to leave no room.
// Source: the time-table rule for a cumulative resource (Schutt, Feydy, Stuckey and Wallace,
// Constraints 2011), on the modulo reservation table.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/engines/exact/slots/claims.hpp"
#include "solver/engines/exact/slots/grid.hpp"
#include "solver/search/solver.hpp"

namespace loopfold::exact {

class Capacity : public search::Propagator {
 public:
  /// The claims come in the order of their items.
  Capacity(search::Solver& solver, const Grid& grid, std::vector<Claim> claims,
           const std::vector<Resource>& resources);

  bool propagate() override;
  void undo_to(int trail_size) override;
  void explain(std::uint64_t data, search::Literal needed, int before,
               std::vector<search::Literal>& reasons) override;

 private:
  /// One resource in one slot.
  struct Row {
    std::int64_t room;
    int last_occupant = -1;
  };
  struct Occupant {
    search::Literal literal;
    std::int64_t amount;
    int row;
    int previous;
    int entry;
  };

  bool occupy(const Claim& claim, int slot, search::Literal literal);
  /// Appends enough of the occupants up to `last` to leave no room for `amount`.
  void blame(int last, std::int64_t amount, std::vector<search::Literal>& reasons) const;

  search::Solver& solver_;
  Grid grid_;
  std::vector<Claim> claims_;
  std::vector<int> first_claim_;                 // Per item.
  std::vector<std::vector<Claim>> by_resource_;  // Largest amount first.
  std::vector<std::int64_t> capacities_;
  std::vector<Row> rows_;
  std::vector<Occupant> occupants_;
  int head_ = 0;
};

}  // namespace loopfold::exact
