// From the bytes that editors save to UTF-8.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace loopfold::io {

struct Decoded {
  std::string text;        ///< UTF-8 with `\n` line ends and no byte-order mark, up to any fault.
  std::string fault = {};  ///< Why the bytes after `text` are not text.
};

/// Recognises UTF-16 and UTF-32 by their mark or their zero bytes. Anything else is UTF-8 if it is
/// valid as such, and otherwise Latin-1 as Windows extends it, if that is plausible.
Decoded decode(std::string_view bytes);

struct Character {
  char32_t code = 0;
  std::size_t length = 0;  ///< In bytes.
};

/// The UTF-8 character that `text` starts with; its length is 0 if it starts with none.
Character first_character(std::string_view text);

bool is_utf8(std::string_view text);

constexpr bool starts_character(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U;
}

}  // namespace loopfold::io
