// Rule: a resource's demands must flow into the slots still open to them. Without such a flow, a
// set of slots is oversubscribed. This is the counting argument that clauses cannot make.
// Explanation: for each demand confined to the set, the bounds and closed slots that confine it.
// Source: Hall's theorem. The pruning of Regin (AAAI 1996) costs more than it saves here.
#pragma once

#include <vector>

#include "solver/engines/exact/slots/channel.hpp"
#include "solver/engines/exact/slots/claims.hpp"

namespace loopfold::exact {

/// Adds a propagator for each resource on which it pays. They come after the channel.
void add_matchings(search::Solver& solver, const Grid& grid, const Channel& channel,
                   const std::vector<Claim>& claims, const Problem& tasks);

}  // namespace loopfold::exact
