// Packs the reservation tables into words, so that one addition tests many resources.
#pragma once

#include "solver/engines/reordering/code.hpp"

namespace loopfold::reordering {

/// Fills in the nodes' modes and the size of the table. False if that would be too large.
bool add_modes(Code& code, Budget& budget);

}  // namespace loopfold::reordering
