// Makes users' names safe to print, and measures them. A name must not move the cursor, change
// colours or reverse the line, so such characters and broken UTF-8 are written as escapes.
#include "views/text_characters.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "loopfold/text.hpp"

namespace loopfold::views::terminal {
namespace {

struct CodeRange {
  std::uint32_t first;
  std::uint32_t last;
};

constexpr std::array<CodeRange, 6> control_codes = {{{0x00, 0x1f},
                                                     {0x7f, 0x9f},
                                                     {0x061c, 0x061c},
                                                     {0x200e, 0x200f},
                                                     {0x2028, 0x202e},
                                                     {0x2066, 0x2069}}};
constexpr std::array<CodeRange, 4> zero_width_codes = {
    {{0x0300, 0x036f}, {0x200b, 0x200d}, {0x20d0, 0x20ff}, {0xfe00, 0xfe0f}}};
constexpr std::array<CodeRange, 8> double_width_codes = {{{0x1100, 0x115f},
                                                          {0x2e80, 0xa4cf},
                                                          {0xac00, 0xd7a3},
                                                          {0xf900, 0xfaff},
                                                          {0xff00, 0xff60},
                                                          {0xffe0, 0xffe6},
                                                          {0x1f300, 0x1faff},
                                                          {0x20000, 0x3fffd}}};

bool among(std::uint32_t code, std::span<const CodeRange> ranges) {
  return std::ranges::any_of(
      ranges, [code](CodeRange range) { return range.first <= code && code <= range.last; });
}

struct Character {
  std::uint32_t code = 0;
  std::size_t bytes = 1;
  bool valid = false;
};

Character first_character(std::string_view text) {
  const std::uint32_t lead = static_cast<unsigned char>(text.front());
  const Character broken{.code = lead};
  if (lead < 0x80) {
    return {.code = lead, .valid = true};
  }
  const std::size_t bytes = 2U + (lead >= 0xe0 ? 1U : 0U) + (lead >= 0xf0 ? 1U : 0U);
  if (lead < 0xc2 || lead > 0xf4 || text.size() < bytes) {
    return broken;
  }
  std::uint32_t code = lead & (0x7fU >> bytes);
  for (const char next : text.substr(1, bytes - 1)) {
    const std::uint32_t byte = static_cast<unsigned char>(next);
    if ((byte & 0xc0U) != 0x80) {
      return broken;
    }
    code = code << 6U | (byte & 0x3fU);
  }
  const bool overlong = (bytes == 3 && code < 0x800) || (bytes == 4 && code < 0x10000);
  if (overlong || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) {
    return broken;
  }
  return {.code = code, .bytes = bytes, .valid = true};
}

}  // namespace

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) {
    const Character character = first_character(text);
    if (!among(character.code, zero_width_codes)) {
      width += among(character.code, double_width_codes) ? 2 : 1;
    }
    text.remove_prefix(character.bytes);
  }
  return width;
}

}  // namespace loopfold::views::terminal

std::string loopfold::printable(std::string_view text) {
  using namespace views::terminal;
  std::string safe;
  while (!text.empty()) {
    const Character character = first_character(text);
    if (character.valid && !among(character.code, control_codes)) {
      safe += text.substr(0, character.bytes);
    } else if (character.bytes == 1) {
      safe += fmt::format("\\x{:02x}", character.code);
    } else {
      safe += fmt::format("\\u{:04x}", character.code);
    }
    text.remove_prefix(character.bytes);
  }
  return safe;
}
