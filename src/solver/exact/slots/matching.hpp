// The counting argument that clauses cannot make. It keeps a flow of one resource's demands into
// the slots still open to them. No flow means a set of slots is oversubscribed (Hall), and a set
// that its own tasks fill is closed to everyone else (Regin).
#pragma once

#include <vector>

#include "solver/exact/slots/channel.hpp"
#include "solver/exact/slots/claims.hpp"

namespace loopfold::exact {

/// Adds a propagator for each resource on which it pays. They come after the channel.
void add_matchings(search::Solver& solver, const Grid& grid, const Channel& channel,
                   const std::vector<Claim>& claims, const Problem& tasks);

}  // namespace loopfold::exact
