// What operations hold in the cycle they start in. Operations that start in one slot hold all of
// it at once, whatever the II, so their demands must fit the capacities together.
#pragma once

#include <compare>
#include <cstdint>
#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::bounds {

struct Amount {
  int resource = 0;
  std::int64_t amount = 0;

  auto operator<=>(const Amount&) const = default;
};

/// Positive amounts, by rising resource.
using Demand = std::vector<Amount>;

/// The uses with offset 0, plus for each resource the least that an alternative adds to them.
Demand start_demand(const Operation& operation);

/// The operations that have the same demand, and so are interchangeable within a slot.
struct DemandType {
  Demand demand = {};
  std::vector<int> operations = {};
};

/// Leaves out the operations that demand nothing.
std::vector<DemandType> demand_types(const Problem& problem);

/// Splits the types into groups that have no resource in common.
std::vector<std::vector<DemandType>> independent_groups(std::vector<DemandType> types,
                                                        int resource_count);

std::vector<std::int64_t> capacities(const Problem& problem);

/// How many copies of the demand fit in `room`, up to `most`.
std::int64_t copies_that_fit(const Demand& demand, const std::vector<std::int64_t>& room,
                             std::int64_t most);

/// Takes copies of the demand out of `room`; a negative number puts them back.
void occupy(const Demand& demand, std::int64_t copies, std::vector<std::int64_t>& room);

}  // namespace loopfold::bounds
