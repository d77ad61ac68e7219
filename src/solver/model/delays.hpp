// Delays and the clock period are read exactly to three decimals, and compared as integers.
#pragma once

#include <cmath>
#include <cstdint>

namespace loopfold::model {

/// For a delay or period that `validate` accepts.
inline std::int64_t thousandths(double delay) { return std::llround(delay * 1000); }

inline double from_thousandths(std::int64_t count) { return static_cast<double>(count) / 1000; }

}  // namespace loopfold::model
