// Lays out a table whose cells are lists of words, wrapping each cell within its column.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace loopfold::views::terminal {

using Words = std::vector<std::string>;

struct TableColumn {
  std::vector<Words> cells;  ///< The heading, the body, then the footer.
  std::size_t wrap_at = 0;   ///< A longer word widens the column.
};

inline constexpr std::size_t column_gap = 3;

/// The width that the column takes when laid out.
std::size_t column_width(const TableColumn& column);

/// The columns have equally many cells.
std::string lay_out(const std::vector<TableColumn>& columns);

}  // namespace loopfold::views::terminal
