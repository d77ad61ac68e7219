#include "thesis/ilp/master.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

namespace loopfold::ilp {

Master::Master(const Problem& problem, const ModelSpec& spec, const std::vector<int>& operations)
    : model_(build(problem, spec, operations)), simplex_(model_) {}

lp::Model Master::build(const Problem& problem, const ModelSpec& spec,
                        const std::vector<int>& operations) {
  const ScheduleModel schedule(problem, spec, held_at_start_only(problem));
  late_columns_ = late_columns(problem, spec, schedule);
  lp::Model model = schedule.program();
  overloadable_rows_ = resource_rows(schedule);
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
  assert(std::ranges::is_sorted(set));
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

void Master::begin_phase_one() { minimise_overload(model_, overloadable_rows_, simplex_); }

void Master::begin_phase_two() { minimise_objective(model_, overloadable_rows_, simplex_); }

lp::Outcome Master::solve(Budget& budget) {
  add_fresh_columns(model_, fresh_, simplex_, budget);
  simplex_.warm_up(std::exchange(late_columns_, {}), budget);
  return simplex_.solve(budget);
}

lp::Multipliers Master::multipliers() const {
  return lp::exact_multipliers(model_, simplex_.duals());
}

SlotPrices Master::prices(int slot, const lp::Multipliers& multipliers) const {
  SlotPrices prices{.cost = -multipliers.values[slots_[slot].row]};
  assert(prices.cost >= 0);  // The row has only an upper side.
  for (const int row : slots_[slot].link_rows) {
    prices.values.push_back(row < 0 ? 0 : -multipliers.values[row]);
  }
  return prices;
}

Wide Master::dual_bound(const lp::Multipliers& multipliers, lp::Costs costs) const {
  return lp::dual_bound(model_, multipliers, costs);
}

}  // namespace loopfold::ilp
