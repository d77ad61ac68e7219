#include "solver/engines/exact/slots/capacity.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <tuple>
#include <utility>

namespace loopfold::exact {

Capacity::Capacity(search::Solver& solver, const Grid& grid, std::vector<Claim> claims,
                   const std::vector<Resource>& resources)
    : solver_(solver),
      grid_(grid),
      claims_(std::move(claims)),
      first_claim_(grid.items() + 1),
      by_resource_(resources.size()) {
  assert(std::ranges::is_sorted(claims_, {}, &Claim::item));
  for (const Claim& claim : claims_) {
    assert(claim.amount > 0 && claim.offset < grid.ii());
    ++first_claim_[claim.item + 1];
    by_resource_[claim.resource].push_back(claim);
  }
  std::partial_sum(first_claim_.begin(), first_claim_.end(), first_claim_.begin());
  for (int resource = 0; resource < count(resources); ++resource) {
    std::ranges::sort(by_resource_[resource], {}, [](const Claim& claim) {
      return std::tuple(-claim.amount, claim.item, claim.offset);
    });
    capacities_.push_back(resources[resource].capacity);
    rows_.insert(rows_.end(), grid.ii(), {resources[resource].capacity});
  }
}

bool Capacity::propagate() {
  const search::Trail& trail = solver_.trail();
  while (head_ < trail.size()) {
    const search::Literal literal = trail[head_++].literal;
    if (literal.view().is_negated() || !grid_.contains(literal.view())) {
      continue;
    }
    const auto [item, start] = grid_.cell(literal.view());
    for (int claim = first_claim_[item]; claim < first_claim_[item + 1]; ++claim) {
      if (!occupy(claims_[claim], grid_.slot_of(start + claims_[claim].offset), literal)) {
        return false;
      }
    }
  }
  return true;
}

bool Capacity::occupy(const Claim& claim, int slot, search::Literal literal) {
  const int index = claim.resource * grid_.ii() + slot;
  Row& row = rows_[index];
  const std::int64_t old_room = std::exchange(row.room, row.room - claim.amount);
  occupants_.push_back({literal, claim.amount, index, row.last_occupant, head_ - 1});
  row.last_occupant = count(occupants_) - 1;
  if (row.room < 0) {
    std::vector<search::Literal> reasons;
    blame(row.last_occupant, 0, reasons);
    return solver_.fail(reasons);
  }
  const std::vector<Claim>& others = by_resource_[claim.resource];
  int other = 0;
  for (; other < count(others) && others[other].amount > row.room; ++other) {
    const auto& [item, resource, offset, amount] = others[other];
    const search::Literal there =
        grid_.at(item, slot >= offset ? slot - offset : slot - offset + grid_.ii());
    if (amount <= old_room && solver_.trail().is_open(there)) {
      solver_.imply(!there, on_demand(static_cast<std::uint64_t>(other) << 32U |
                                      static_cast<std::uint64_t>(row.last_occupant)));
    }
  }
  solver_.charge(6 + other);
  return true;
}

void Capacity::undo_to(int trail_size) {
  head_ = std::min(head_, trail_size);
  for (; !occupants_.empty() && occupants_.back().entry >= trail_size; occupants_.pop_back()) {
    const Occupant& occupant = occupants_.back();
    rows_[occupant.row].room += occupant.amount;
    rows_[occupant.row].last_occupant = occupant.previous;
  }
}

void Capacity::explain(std::uint64_t data, search::Literal /*needed*/, int /*before*/,
                       std::vector<search::Literal>& reasons) {
  const auto last = static_cast<int>(data & 0xffffffffU);
  const int resource = occupants_[last].row / grid_.ii();
  blame(last, by_resource_[resource][data >> 32U].amount, reasons);
}

void Capacity::blame(int last, std::int64_t amount, std::vector<search::Literal>& reasons) const {
  std::int64_t spare = amount - capacities_[occupants_[last].row / grid_.ii()] - 1;
  for (int index = last; index >= 0; index = occupants_[index].previous) {
    spare += occupants_[index].amount;
  }
  assert(spare >= 0);
  for (int index = last; index >= 0; index = occupants_[index].previous) {
    if (occupants_[index].amount <= spare) {
      spare -= occupants_[index].amount;
    } else {
      reasons.push_back(occupants_[index].literal);
    }
  }
}

}  // namespace loopfold::exact
