// From a listing and its machine to a problem: one operation per instruction.
#pragma once

#include "io/formats/source.hpp"
#include "io/listing/machine.hpp"
#include "io/listing/syntax.hpp"
#include "loopfold/listing.hpp"

namespace loopfold::listing {

Listing build(const io::Source& source, syntax::File file, const Machine& machine);

/// With `machine` empty, the listing's `.machine` line decides. Notes go to the source.
Listing read(const io::Source& source, const std::string& machine);

}  // namespace loopfold::listing
