// Decides, on a machine that names its registers, where a listing's names live.
#pragma once

#include <vector>

#include "io/listing/body.hpp"
#include "io/listing/register_pool.hpp"
#include "io/listing/syntax.hpp"

namespace loopfold::listing {

/// Says of each register whether the schedule assigns it, gives a home to those that are live into
/// or out of the loop, and makes the assigned writes results. Fails if the machine has too few.
/// `is_declared` tells, by register, what `.live_out` names.
void place_registers(const io::Source& source, const syntax::File& file,
                     const std::vector<bool>& is_declared, RegisterPool& pool, Body& body);

}  // namespace loopfold::listing
