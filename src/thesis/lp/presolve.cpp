#include "thesis/lp/presolve.hpp"

#include <algorithm>
#include <cassert>
#include <map>
#include <vector>

namespace loopfold::lp {
namespace {

constexpr int no_choice = -1;

/// Per column: a row that makes it one of several which add up to 1, or `no_choice`.
std::vector<int> choice_rows(const Model& model) {
  std::vector<int> choices(model.columns.size(), no_choice);
  const auto is_share = [&](const Term& term) {
    return term.coefficient == 1 && model.columns[term.index].lower == 0;
  };
  for (int index = 0; index < count(model.rows); ++index) {
    const Row& row = model.rows[index];
    if (row.lower == 1 && row.upper == 1 && std::ranges::all_of(row.terms, is_share)) {
      for (const Term& term : row.terms) {
        choices[term.index] = index;
      }
    }
  }
  return choices;
}

/// The most that `sign` times the row can be. A choice gives at most its largest coefficient.
Wide most_activity(const Model& model, const Row& row, const std::vector<int>& choices, int sign) {
  Wide most = 0;
  std::map<int, std::int64_t> largest;
  for (const Term& term : row.terms) {
    const Column& column = model.columns[term.index];
    const std::int64_t coefficient = sign * term.coefficient;
    if (choices[term.index] == no_choice) {
      most += Wide{coefficient} * (coefficient > 0 ? column.upper : column.lower);
    } else if (std::int64_t& best = largest[choices[term.index]]; coefficient > best) {
      most += coefficient - best;
      best = coefficient;
    }
  }
  return most;
}

}  // namespace

Model without_slack_rows(const Model& model) {
  const std::vector<int> choices = choice_rows(model);
  Model kept{.columns = model.columns};
  for (int index = 0; index < count(model.rows); ++index) {
    const Row& row = model.rows[index];
    const bool may_bind =
        (row.upper < infinity && most_activity(model, row, choices, 1) > row.upper) ||
        (row.lower > -infinity && -most_activity(model, row, choices, -1) < row.lower);
    assert(may_bind || row.terms.empty() || choices[row.terms.front().index] != index);
    if (may_bind) {
      kept.add_row(row);
    }
  }
  return kept;
}

}  // namespace loopfold::lp
