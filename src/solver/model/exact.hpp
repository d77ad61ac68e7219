// The verifier's own arithmetic: it shares none with the solvers.
#pragma once

#include <cstdint>

namespace loopfold::model {

/// Holds any sum of products of a valid problem's numbers with 64-bit starts and IIs.
__extension__ using Exact = __int128;

/// A result reports any larger figure as this.
inline constexpr std::int64_t largest_figure = std::int64_t{1} << 61;

}  // namespace loopfold::model
