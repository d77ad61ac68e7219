// From a listing and its machine to a problem: one operation per instruction.
#pragma once

#include "io/source.hpp"
#include "listing/machine.hpp"
#include "listing/syntax.hpp"
#include "loopfold/listing.hpp"

namespace loopfold::listing {

Listing build(const io::Source& source, const syntax::File& file, const Machine& machine);

}  // namespace loopfold::listing
