// Graphviz DOT, as a data-flow graph to schedule and as a picture of a problem.
#pragma once

#include <string>

#include "io/formats/source.hpp"
#include "loopfold/problem.hpp"

namespace loopfold::dot {

/// `machine` is as for `--machine`, and may be empty.
Problem read(const io::Source& source, const std::string& machine);

/// `read` gives the same problem back. It must be valid.
std::string write(const Problem& problem);

}  // namespace loopfold::dot
