#include "thesis/ilp/master.hpp"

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

Master::Master(const Problem& problem, const ModelSpec& spec, const std::vector<int>& operations)
    : model_(build(problem, spec, operations)), simplex_(model_) {}

lp::Model Master::build(const Problem& problem, const ModelSpec& spec,
                        const std::vector<int>& operations) {
  const ScheduleModel schedule(problem, spec, Form::compact, held_at_start_only(problem));
  late_columns_ = late_columns(problem, spec, schedule);
  lp::Model model = schedule.program();
  for (int row = 0; row < count(model.rows); ++row) {
    if (schedule.labels()[row].kind == RowLabel::Kind::resource) {
      overloadable_rows_.push_back(row);
    }
  }
  for (Time index = 0; index < spec.ii; ++index) {
    Slot& slot = slots_.emplace_back(Slot{.row = model.add_row({.upper = 1})});
    overloadable_rows_.push_back(slot.row);
    for (const int operation : operations) {
      lp::Row link{.terms = schedule.starts_in_slot(operation, index), .upper = 0};
      slot.link_rows.push_back(link.terms.empty() ? -1 : model.add_row(std::move(link)));
    }
  }
  return model;
}

bool Master::add(int slot, const SlotSet& set) {
  if (!slots_[slot].sets.insert(set).second) {
    return false;
  }
  lp::NewColumn& column = fresh_.emplace_back(lp::NewColumn{.terms = {{slots_[slot].row, 1}}});
  for (const int member : set) {
    if (const int row = slots_[slot].link_rows[member]; row >= 0) {
      column.terms.push_back({row, -1});
    }
  }
  return true;
}

void Master::begin_phase_one() {
  for (int index = 0; index < count(model_.columns); ++index) {
    simplex_.set_column(index, {model_.columns[index].lower, model_.columns[index].upper});
  }
  std::vector<lp::NewColumn> overloads;
  for (const int row : overloadable_rows_) {
    overloads.push_back({.column = {.cost = 1}, .terms = {{row, -1}}});
  }
  simplex_.add_columns(overloads);
}

void Master::begin_phase_two() {
  for (int index = 0; index < count(model_.columns); ++index) {
    simplex_.set_column(index, model_.columns[index]);
  }
  for (int index = 0; index < count(overloadable_rows_); ++index) {
    simplex_.set_column(count(model_.columns) + index, {.upper = 0});
  }
}

lp::Outcome Master::solve(Budget& budget) {
  budget.monitor().note_model(count(model_.columns), count(model_.rows));
  budget.monitor().add(&Statistics::columns, count(fresh_));
  simplex_.add_columns(std::exchange(fresh_, {}));
  simplex_.warm_up(std::exchange(late_columns_, {}), budget);
  return simplex_.solve(budget);
}

lp::Multipliers Master::multipliers() const {
  return lp::exact_multipliers(model_, simplex_.duals());
}

SlotPrices Master::prices(int slot, const lp::Multipliers& multipliers) const {
  SlotPrices prices{.cost = -multipliers.values[slots_[slot].row]};
  for (const int row : slots_[slot].link_rows) {
    prices.values.push_back(row < 0 ? 0 : -multipliers.values[row]);
  }
  return prices;
}

Wide Master::dual_bound(const lp::Multipliers& multipliers, lp::Costs costs) const {
  return lp::dual_bound(model_, multipliers, costs);
}

}  // namespace loopfold::ilp
