// Darte and Huard's retiming: the fewest dependences at distance 0. It is the dual of a circulation
// in which each dependence is an unlimited arc that costs its distance, which makes the retiming
// legal, beside a unit arc that costs one less, which rewards a positive retimed distance. A clock
// period adds an arc for each path that is found too long, until there is none.
#pragma once

#include <optional>

#include "thesis/retiming/labels.hpp"

namespace loopfold::retiming {

/// Some retiming into `max_stages` stages must keep `period`. Absent if the budget ends, or if
/// the circulation is too large to solve without looking at the budget.
std::optional<Labels> fewest_edges(const Sweep& sweep, Time period, std::int64_t max_stages,
                                   Budget& budget);

}  // namespace loopfold::retiming
