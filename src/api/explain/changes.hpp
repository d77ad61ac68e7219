// The changes worth trying against a reason, and how to make and describe one.
#pragma once

#include <string>
#include <vector>

#include "loopfold/explain.hpp"

namespace loopfold::explaining {

/// Ever larger changes to one number. Each step relaxes the problem at least as much as the last.
using Ladder = std::vector<Change>;

/// The most promising first; none is empty.
std::vector<Ladder> ladders_against(const Problem& problem, const Reason& reason);

/// A change of the unroll factor leaves the problem as it is.
Problem changed(Problem problem, const std::vector<Change>& changes);

/// "one more `mem`", "latency 2 on `a -> b`".
std::string describe(const Problem& problem, const Change& change);

}  // namespace loopfold::explaining
