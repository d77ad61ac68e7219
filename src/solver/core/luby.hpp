// The restart sequence of Luby, Sinclair and Zuckerman (1993): 1, 1, 2, 1, 1, 2, 4, ...
#pragma once

#include <bit>
#include <cstdint>

namespace loopfold {

inline std::int64_t luby(std::int64_t index) {
  auto position = static_cast<std::uint64_t>(index + 1);
  while (!std::has_single_bit(position + 1)) {
    position -= std::bit_floor(position) - 1;
  }
  return static_cast<std::int64_t>((position + 1) / 2);
}

}  // namespace loopfold
