// The plain loop that runs the iterations that do not fill a pass of the kernel.
#pragma once

#include "io/listing/body.hpp"
#include "io/views/pipeline.hpp"

namespace loopfold::views {

/// On the listing's own registers. Throws `Error` if instructions that must start together do not
/// fit the machine. `copies` is the schedule's unroll factor, for the message.
Block plain_loop(const Problem& problem, const listing::Body& body, int copies);

/// The first copy of a schedule's operations, with their starts and nothing overlapped. Assigned
/// registers need that order, since values that share one may overlap in the listing's.
Block lone_iteration(const Problem& problem, const Schedule& schedule);

}  // namespace loopfold::views
