// A linear or integer program to minimise. Its data are integers, so that what a floating-point
// solver says about it can be checked exactly.
#pragma once

#include <cassert>
#include <cstdint>
#include <utility>
#include <vector>

#include "solver/core/arithmetic.hpp"

namespace loopfold::lp {

struct Term {
  int index = 0;  ///< Of a column within a row, or of a row within a column.
  std::int64_t coefficient = 1;
};

/// Adds up the terms of each index, and drops those that cancel.
void merge_terms(std::vector<Term>& terms);

struct Column {
  std::int64_t lower = 0;
  std::int64_t upper = infinity;
  std::int64_t cost = 0;
};

/// `lower <= terms <= upper`. No column appears twice.
struct Row {
  std::vector<Term> terms = {};
  std::int64_t lower = -infinity;
  std::int64_t upper = infinity;
};

struct Model {
  std::vector<Column> columns = {};
  std::vector<Row> rows = {};

  int add_column(Column column) {
    assert(column.lower <= column.upper);
    columns.push_back(column);
    return count(columns) - 1;
  }

  int add_row(Row row) {
    rows.push_back(std::move(row));
    return count(rows) - 1;
  }
};

}  // namespace loopfold::lp
