#include "thesis/lp/file_formats.hpp"

#include <fmt/core.h>

#include <cassert>
#include <cstddef>
#include <cstdlib>
#include <string_view>

namespace loopfold::lp {
namespace {

constexpr std::string_view objective_name = "objective";

struct Side {
  char mps_sense;
  std::string_view lp_sense;
  std::int64_t value;
};

Side side_of(const Row& row) {
  if (row.lower == row.upper) {
    return {'E', "=", row.lower};
  }
  assert(row.lower == -infinity || row.upper == infinity);  // Neither format gets a range.
  return row.upper < infinity ? Side{'L', "<=", row.upper} : Side{'G', ">=", row.lower};
}

/// Appends a piece to the last line, or to a new one: readers limit the length of a line.
void append_wrapped(std::string& text, std::string_view piece) {
  constexpr std::size_t width = 100;
  if (text.size() - text.rfind('\n') + piece.size() > width) {
    text += "\n  ";
  }
  text += piece;
}

void append_sum(std::string& text, std::string_view label, const std::vector<Term>& terms,
                const Names& names) {
  text += fmt::format(" {}:", label);
  if (terms.empty()) {
    text += fmt::format(" 0 {}", names.columns.front());
  }
  for (const auto& [column, coefficient] : terms) {
    const char sign = coefficient < 0 ? '-' : '+';
    const std::int64_t size = std::abs(coefficient);
    const std::string& name = names.columns[column];
    append_wrapped(text, size == 1 ? fmt::format(" {} {}", sign, name)
                                   : fmt::format(" {} {} {}", sign, size, name));
  }
}

std::string comment_lines(const Names& names, char mark) {
  std::string text;
  for (const std::string& comment : names.comments) {
    text += fmt::format("{} {}\n", mark, comment);
  }
  return text;
}

std::vector<std::vector<Term>> terms_by_column(const Model& model) {
  std::vector<std::vector<Term>> columns(model.columns.size());
  for (int row = 0; row < count(model.rows); ++row) {
    for (const Term& term : model.rows[row].terms) {
      columns[term.index].push_back({row, term.coefficient});
    }
  }
  return columns;
}

}  // namespace

std::string write_lp(const Model& model, const Names& names) {
  // Readers want every column in some sum, if only with a cost of 0.
  const std::vector<std::vector<Term>> terms = terms_by_column(model);
  std::vector<Term> objective;
  for (int column = 0; column < count(model.columns); ++column) {
    if (model.columns[column].cost != 0 || terms[column].empty()) {
      objective.push_back({column, model.columns[column].cost});
    }
  }
  std::string text = comment_lines(names, '\\') + "Minimize\n";
  append_sum(text, objective_name, objective, names);
  text += "\nSubject To\n";
  for (int row = 0; row < count(model.rows); ++row) {
    append_sum(text, names.rows[row], model.rows[row].terms, names);
    const Side side = side_of(model.rows[row]);
    text += fmt::format(" {} {}\n", side.lp_sense, side.value);
  }
  text += "Bounds\n";
  for (int index = 0; index < count(model.columns); ++index) {
    const Column& column = model.columns[index];
    text += fmt::format(" {} <= {} <= {}\n", column.lower, names.columns[index], column.upper);
  }
  text += "Generals\n";
  for (const std::string& name : names.columns) {
    append_wrapped(text, " " + name);
  }
  text += "\nEnd\n";
  return text;
}

std::string write_mps(const Model& model, const Names& names) {
  std::string text = comment_lines(names, '*');
  text += fmt::format("NAME {} FREE\nROWS\n N {}\n", names.model, objective_name);
  for (int row = 0; row < count(model.rows); ++row) {
    text += fmt::format(" {} {}\n", side_of(model.rows[row]).mps_sense, names.rows[row]);
  }
  text += "COLUMNS\n MARKER 'MARKER' 'INTORG'\n";
  const std::vector<std::vector<Term>> terms = terms_by_column(model);
  for (int column = 0; column < count(model.columns); ++column) {
    const std::string& name = names.columns[column];
    if (model.columns[column].cost != 0 || terms[column].empty()) {
      text += fmt::format(" {} {} {}\n", name, objective_name, model.columns[column].cost);
    }
    for (const auto& [row, coefficient] : terms[column]) {
      text += fmt::format(" {} {} {}\n", name, names.rows[row], coefficient);
    }
  }
  text += " MARKER 'MARKER' 'INTEND'\nRHS\n";
  for (int row = 0; row < count(model.rows); ++row) {
    text += fmt::format(" RHS {} {}\n", names.rows[row], side_of(model.rows[row]).value);
  }
  text += "BOUNDS\n";
  for (int index = 0; index < count(model.columns); ++index) {
    const Column& column = model.columns[index];
    if (column.lower != 0) {
      text += fmt::format(" LO BOUND {} {}\n", names.columns[index], column.lower);
    }
    text += fmt::format(" UP BOUND {} {}\n", names.columns[index], column.upper);
  }
  text += "ENDATA\n";
  return text;
}

}  // namespace loopfold::lp
