// How much room text takes on a terminal.
#pragma once

#include <cstddef>
#include <string_view>

namespace loopfold::views::terminal {

/// The columns that `printable` text fills: two for East Asian characters, none for accents.
std::size_t display_width(std::string_view text);

}  // namespace loopfold::views::terminal
