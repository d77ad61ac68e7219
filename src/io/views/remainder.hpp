// The plain loop that runs the iterations that do not fill a pass of the kernel.
#pragma once

#include "io/listing/body.hpp"
#include "io/views/pipeline.hpp"

namespace loopfold::views {

/// On the listing's own registers. Throws `Error` if instructions that must start together do not
/// fit the machine.
Block plain_loop(const Problem& problem, const listing::Body& body);

}  // namespace loopfold::views
