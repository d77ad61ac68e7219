// Makes users' text safe for a terminal or a comment, by writing control characters and broken
// UTF-8 as escapes.
#include <fmt/core.h>

#include <algorithm>
#include <cstdint>

#include "io/formats/encoding.hpp"
#include "io/formats/text.hpp"
#include "loopfold/text.hpp"

namespace loopfold {

std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const auto [code, length] = io::first_character(text);
    if (length > 0 && !io::is_control(code)) {
      shown += text.substr(0, length);
    } else if (length > 1) {
      shown += fmt::format("\\u{:04x}", static_cast<std::uint32_t>(code));
    } else {
      shown += fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return shown;
}

}  // namespace loopfold
