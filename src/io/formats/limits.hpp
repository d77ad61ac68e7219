// What the readers refuse outright. The limits on a problem itself are in model/ranges.hpp.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace loopfold::io {

inline constexpr std::size_t max_file_bytes = std::size_t{256} << 20;
/// Of JSON arrays and objects, XML elements and SSP modules.
inline constexpr int max_nesting = 64;
/// Of what a reader keeps a record for, such as JSON values. It bounds the reader's memory.
inline constexpr std::size_t max_file_items = 20'000'000;
/// Of text that is written once and applies many times: an SSP library's name, a GraphML default.
inline constexpr std::size_t max_shared_text_bytes = 4096;

/// The causes that readers give for a file past a limit.
inline std::string too_many(std::size_t limit, std::string_view what) {
  return "more than the limit of " + std::to_string(limit) + " " + std::string(what);
}
inline std::string too_deep() {
  return "nested deeper than the limit of " + std::to_string(max_nesting) + " levels";
}

}  // namespace loopfold::io
