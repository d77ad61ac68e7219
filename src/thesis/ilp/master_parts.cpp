#include "thesis/ilp/master_parts.hpp"

#include <utility>

namespace loopfold::ilp {

std::vector<bool> held_at_start_only(const Problem& problem) {
  std::vector<bool> resources(problem.resources.size(), true);
  for (const Operation& operation : problem.operations) {
    for (const Use& use : operation.uses) {
      if (use.offset != 0 || use.cycles != 1) {
        resources[use.resource] = false;
      }
    }
  }
  return resources;
}

std::vector<int> resource_rows(const ScheduleModel& schedule) {
  std::vector<int> rows;
  for (int row = 0; row < count(schedule.labels()); ++row) {
    if (schedule.labels()[row].kind == RowLabel::Kind::resource) {
      rows.push_back(row);
    }
  }
  return rows;
}

void minimise_overload(const lp::Model& model, const std::vector<int>& rows, lp::Simplex& simplex) {
  for (int index = 0; index < count(model.columns); ++index) {
    simplex.set_column(index, {model.columns[index].lower, model.columns[index].upper});
  }
  std::vector<lp::NewColumn> overloads;
  for (const int row : rows) {
    overloads.push_back({.column = {.cost = 1}, .terms = {{row, -1}}});
  }
  simplex.add_columns(overloads);
}

void minimise_objective(const lp::Model& model, const std::vector<int>& rows,
                        lp::Simplex& simplex) {
  for (int index = 0; index < count(model.columns); ++index) {
    simplex.set_column(index, model.columns[index]);
  }
  for (int index = 0; index < count(rows); ++index) {
    simplex.set_column(count(model.columns) + index, {.upper = 0});
  }
}

void add_fresh_columns(const lp::Model& model, std::vector<lp::NewColumn>& fresh,
                       lp::Simplex& simplex, Budget& budget) {
  budget.monitor().note_model(count(model.columns), count(model.rows));
  budget.monitor().add(&Statistics::columns, count(fresh));
  simplex.add_columns(std::exchange(fresh, {}));
}

}  // namespace loopfold::ilp
