#include "thesis/ilp/published_master.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "thesis/ilp/master_parts.hpp"

namespace loopfold::ilp {

PublishedMaster::PublishedMaster(const Problem& problem, const ModelSpec& spec)
    : model_(build(problem, spec)), simplex_(model_) {
  minimise_overload(model_, overloadable_rows_, simplex_);
  for (int slot = 0; slot < slot_count(); ++slot) {
    for (int operation = 0; operation < count(problem.operations); ++operation) {
      if (slots_[slot].parts[operation]) {
        add(slot, {operation});
      }
    }
  }
}

lp::Model PublishedMaster::build(const Problem& problem, const ModelSpec& spec) {
  assert(spec.form == Form::printed);
  const ScheduleModel schedule(problem, spec, held_at_start_only(problem));
  overloadable_rows_ = resource_rows(schedule);
  slots_.resize(spec.ii);
  for (Slot& slot : slots_) {
    slot.parts.resize(problem.operations.size());
  }
  lp::Model model = is_direct(spec.formulation) ? link_sets(schedule) : substitute_sets(schedule);
  for (Slot& slot : slots_) {
    slot.row = model.add_row({.upper = 1});
    overloadable_rows_.push_back(slot.row);
  }
  return model;
}

// Equations 3.1, 3.3 and 3.4: each column y[i, s] leaves the model and becomes a part.
lp::Model PublishedMaster::substitute_sets(const ScheduleModel& schedule) {
  const lp::Model& whole = schedule.program();
  std::vector<lp::NewColumn*> part_of(whole.columns.size());
  for (int slot = 0; slot < slot_count(); ++slot) {
    for (int operation = 0; operation < count(slots_[slot].parts); ++operation) {
      for (const auto& [column, coefficient] : schedule.starts_in_slot(operation, slot)) {
        assert(coefficient == 1 && !slots_[slot].parts[operation]);
        part_of[column] = &slots_[slot].parts[operation].emplace();
        part_of[column]->column.cost = whole.columns[column].cost;
      }
    }
  }
  lp::Model model;
  std::vector<int> kept_as(whole.columns.size());
  for (int column = 0; column < count(whole.columns); ++column) {
    kept_as[column] = part_of[column] == nullptr ? model.add_column(whole.columns[column]) : -1;
  }
  for (const lp::Row& row : whole.rows) {
    lp::Row rest{.lower = row.lower, .upper = row.upper};
    for (const auto& [column, coefficient] : row.terms) {
      if (part_of[column] != nullptr) {
        part_of[column]->terms.push_back({count(model.rows), coefficient});
      } else {
        rest.terms.push_back({kept_as[column], coefficient});
      }
    }
    model.add_row(std::move(rest));
  }
  return model;
}

// Equations 3.5 and 3.8.
lp::Model PublishedMaster::link_sets(const ScheduleModel& schedule) {
  lp::Model model = schedule.program();
  for (int operation = 0; operation < count(slots_.front().parts); ++operation) {
    const int once = model.add_row({.lower = 1, .upper = 1});
    for (int slot = 0; slot < slot_count(); ++slot) {
      const int link = model.add_row({schedule.starts_in_slot(operation, slot), 0, 0});
      slots_[slot].parts[operation] = lp::NewColumn{.terms = {{once, 1}, {link, -1}}};
    }
  }
  return model;
}

bool PublishedMaster::add(int slot, const std::vector<int>& set) {
  assert(!set.empty() && std::ranges::is_sorted(set));
  if (!slots_[slot].sets.insert(set).second) {
    return false;
  }
  lp::NewColumn& column = fresh_.emplace_back(lp::NewColumn{.terms = {{slots_[slot].row, 1}}});
  std::int64_t& cost = set_costs_.emplace_back();
  for (const int operation : set) {
    const std::optional<lp::NewColumn>& part = slots_[slot].parts[operation];
    assert(part);
    column.terms.insert(column.terms.end(), part->terms.begin(), part->terms.end());
    cost += part->column.cost;
  }
  lp::merge_terms(column.terms);
  column.column.cost = costs_ == lp::Costs::counted ? cost : 0;
  return true;
}

void PublishedMaster::begin_phase_two() {
  assert(fresh_.empty() && costs_ == lp::Costs::ignored);
  costs_ = lp::Costs::counted;
  minimise_objective(model_, overloadable_rows_, simplex_);
  const int first_set = count(model_.columns) + count(overloadable_rows_);
  for (int index = 0; index < count(set_costs_); ++index) {
    simplex_.set_column(first_set + index, {.cost = set_costs_[index]});
  }
}

lp::Outcome PublishedMaster::solve(Budget& budget) {
  add_fresh_columns(model_, fresh_, simplex_, budget);
  return simplex_.solve(budget);
}

lp::Multipliers PublishedMaster::multipliers() const {
  return lp::exact_multipliers(model_, simplex_.duals());
}

std::vector<Wide> PublishedMaster::weights(int slot, const lp::Multipliers& multipliers) const {
  const Wide cost_unit = costs_ == lp::Costs::counted ? Wide{1} << multipliers.shift : 0;
  std::vector<Wide> weights;
  for (const std::optional<lp::NewColumn>& part : slots_[slot].parts) {
    Wide& weight = weights.emplace_back();
    if (part) {
      weight = -cost_unit * part->column.cost;
      for (const auto& [row, coefficient] : part->terms) {
        weight += Wide{multipliers.values[row]} * coefficient;
      }
    }
  }
  return weights;
}

Wide PublishedMaster::slot_price(int slot, const lp::Multipliers& multipliers) const {
  assert(multipliers.values[slots_[slot].row] <= 0);  // The row has only an upper side.
  return -multipliers.values[slots_[slot].row];
}

Wide PublishedMaster::dual_bound(const lp::Multipliers& multipliers) const {
  return lp::dual_bound(model_, multipliers, costs_);
}

}  // namespace loopfold::ilp
