// Adds up the load in each slot, and closes a slot to the items that no longer fit.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/exact/slots/claims.hpp"
#include "solver/exact/slots/grid.hpp"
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
