// What the readers refuse outright. The limits on a problem itself are in model/ranges.hpp.
#pragma once

#include <cstddef>

namespace loopfold::io {

inline constexpr std::size_t max_file_bytes = std::size_t{256} << 20;
/// Of JSON arrays and objects, GraphML subgraphs and SSP modules.
inline constexpr int max_nesting = 64;
/// JSON values, XML elements or numbers in a `.dzn` array. It bounds a reader's memory.
inline constexpr std::size_t max_file_items = 20'000'000;
/// Of text that is written once and applies many times: an SSP library's name, a GraphML default.
inline constexpr std::size_t max_shared_text_bytes = 4096;

}  // namespace loopfold::io
