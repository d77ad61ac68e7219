// The parts of the objectives that both models share.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/engines/exact/distance_matrix.hpp"
#include "solver/search/linear.hpp"

namespace loopfold::exact {

/// Per node, its coefficient in the objective if that is linear, and otherwise in the sum
/// of lifetimes. They add up to 0.
std::vector<std::int64_t> time_prices(const DistanceMatrix& matrix);

/// Whether each register limit is a value that a variable can take, and an assignment is not too
/// large.
bool registers_fit(const DistanceMatrix& matrix);
/// What the clauses of the assignment take to build.
std::int64_t sharing_ticks(const DistanceMatrix& matrix);

/// Per register file, the variable for its MaxLive, unless nothing limits it.
using Peaks = std::vector<std::optional<search::View>>;

Peaks add_peaks(search::Solver& solver, const DistanceMatrix& matrix);

/// Gives each the MaxLive of these times.
void assign_peaks(const Peaks& peaks, const DistanceMatrix& matrix, const std::vector<Time>& times,
                  search::Solution& solution);

std::vector<search::Linear::Term> peak_terms(const Peaks& peaks);

}  // namespace loopfold::exact
