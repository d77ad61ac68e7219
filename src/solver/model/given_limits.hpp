// The limits by the names that files and messages give them.
#pragma once

#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::model {

/// Those that are set.
inline std::vector<std::pair<std::string_view, Time>> given_limits(const Limits& limits) {
  std::vector<std::pair<std::string_view, Time>> given;
  for (const auto& [name, limit] :
       {std::pair("min_ii", limits.min_ii), std::pair("max_ii", limits.max_ii),
        std::pair("max_stages", limits.max_stages), std::pair("max_length", limits.max_length)}) {
    if (limit) {
      given.emplace_back(name, *limit);
    }
  }
  return given;
}

}  // namespace loopfold::model
