// The parts of the objectives that both models share.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/exact/network.hpp"
#include "solver/search/linear.hpp"

namespace loopfold::exact {

/// Per node, its coefficient in the objective if that is linear, and otherwise in the sum
/// of lifetimes. They add up to 0.
std::vector<std::int64_t> time_prices(const Network& network);

/// Whether each register limit is a value that a variable can take.
bool peaks_fit(const Network& network);

/// Per register file, a new variable for its MaxLive; -1 where nothing limits it.
std::vector<search::View> add_peaks(search::Solver& solver, const Network& network);

std::vector<search::Linear::Term> peak_terms(const std::vector<search::View>& peaks);

}  // namespace loopfold::exact
