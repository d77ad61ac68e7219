// Lays out a table whose cells are lists of words, wrapping each cell within its column.
#include "io/views/text_table.hpp"

#include <algorithm>
#include <cassert>

#include "io/views/text_characters.hpp"

namespace loopfold::views::terminal {
namespace {

/// One very long name overflows its line, rather than padding every other line of the table.
constexpr std::size_t widest_column = 100;

std::vector<std::string> wrap_words(const Words& words, std::size_t wrap_at) {
  std::vector<std::string> lines;
  std::size_t filled = 0;
  for (const std::string& word : words) {
    const std::size_t width = display_width(word);
    if (lines.empty() || filled + 1 + width > wrap_at) {
      lines.push_back(word);
      filled = width;
    } else {
      lines.back() += ' ' + word;
      filled += 1 + width;
    }
  }
  return lines;
}

std::string table_rule(const std::vector<std::size_t>& widths) {
  std::string rule;
  for (const std::size_t width : widths) {
    rule += rule.empty() ? "  " : "-+-";
    rule.append(width, '-');
  }
  return rule + '\n';
}

std::string table_row(const std::vector<TableColumn>& columns,
                      const std::vector<std::size_t>& widths, std::size_t row) {
  std::vector<std::vector<std::string>> cells;
  std::size_t height = 1;
  for (const TableColumn& column : columns) {
    cells.push_back(wrap_words(column.cells[row], column.wrap_at));
    height = std::max(height, cells.back().size());
  }
  std::string text;
  for (std::size_t line = 0; line < height; ++line) {
    for (std::size_t c = 0; c < cells.size(); ++c) {
      const std::string part = line < cells[c].size() ? cells[c][line] : "";
      text += (c == 0 ? "  " : " | ") + part;
      text.append(widths[c] - std::min(widths[c], display_width(part)), ' ');
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

}  // namespace

std::size_t column_width(const TableColumn& column) {
  std::size_t width = 0;
  for (const Words& cell : column.cells) {
    for (const std::string& line : wrap_words(cell, column.wrap_at)) {
      width = std::max(width, display_width(line));
    }
  }
  return std::min(width, widest_column);
}

std::string lay_out(const std::vector<TableColumn>& columns) {
  std::vector<std::size_t> widths(columns.size());
  std::ranges::transform(columns, widths.begin(), column_width);
  const std::size_t rows = columns.front().cells.size();
  assert(
      std::ranges::all_of(columns, [rows](const auto& one) { return one.cells.size() == rows; }));
  std::string text;
  for (std::size_t row = 0; row < rows; ++row) {
    if (row == 1 || row + 1 == rows) {
      text += table_rule(widths);
    }
    text += table_row(columns, widths, row);
  }
  return text;
}

}  // namespace loopfold::views::terminal
