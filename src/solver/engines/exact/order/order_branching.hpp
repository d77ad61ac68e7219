// The order model's decisions. The best times for the order so far are a candidate, and only its
// faults are branched on.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/engines/exact/objective_terms.hpp"
#include "solver/engines/exact/order/quotients.hpp"

namespace loopfold::exact {

/// Per task, a Boolean for each alternative.
using Modes = std::vector<search::Variables>;

/// An open mode of the first task that has one.
std::optional<search::Literal> choose_mode(const search::Solver& solver, const Modes& modes);

/// Halves a file's range of registers, until the files' upper bounds add up to the target at most.
std::optional<search::Literal> share_out_registers(const search::Trail& trail, const Peaks& peaks,
                                                   std::int64_t target);

/// Of the pairs that must be apart and that the candidate overlaps, the earliest: the bound that
/// puts its second stretch after the first.
std::optional<search::Literal> find_overlap(search::Solver& solver, const Quotients& quotients,
                                            const std::vector<Time>& candidate);

}  // namespace loopfold::exact
