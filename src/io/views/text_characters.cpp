// Measures text by the ranges of Unicode that terminals draw in no column or in two.
#include "io/views/text_characters.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "io/formats/encoding.hpp"

namespace loopfold::views::terminal {
namespace {

struct CodeRange {
  std::uint32_t first;
  std::uint32_t last;
};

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

}  // namespace

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) {
    const io::Character character = io::first_character(text);
    if (!among(character.code, zero_width_codes)) {
      width += among(character.code, double_width_codes) ? 2 : 1;
    }
    text.remove_prefix(std::max<std::size_t>(character.length, 1));
  }
  return width;
}

}  // namespace loopfold::views::terminal
