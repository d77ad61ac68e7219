// The counters of `Statistics` by name, for whatever reads, writes or shows them all.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "loopfold/result.hpp"

namespace loopfold::model {

struct Counter {
  std::string_view name;
  std::int64_t Statistics::* member;
};

inline constexpr std::array counters = {
    Counter{"iis_tried", &Statistics::iis_tried},
    Counter{"conflicts", &Statistics::conflicts},
    Counter{"linear_programs", &Statistics::linear_programs},
    Counter{"integer_programs", &Statistics::integer_programs},
    Counter{"nodes", &Statistics::nodes},
    Counter{"pivots", &Statistics::pivots},
    Counter{"columns", &Statistics::columns},
    Counter{"iterations", &Statistics::iterations},
    Counter{"variables", &Statistics::variables},
    Counter{"constraints", &Statistics::constraints},
};

}  // namespace loopfold::model
