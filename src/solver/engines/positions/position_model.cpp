#include "solver/engines/positions/position_model.hpp"

#include <algorithm>
#include <utility>

#include "solver/core/metrics.hpp"
#include "solver/engines/exact/slots/interference.hpp"
#include "solver/engines/exact/slots/live_profile.hpp"
#include "solver/engines/positions/conditions.hpp"
#include "solver/engines/positions/forbidden_gaps.hpp"
#include "solver/engines/positions/position_channel.hpp"
#include "solver/graph/path_finder.hpp"
#include "solver/search/differences.hpp"

namespace loopfold::issue {

PositionModel::PositionModel(const Order& order, const Relaxation& relaxation,
                             const exact::Workload& workload, const Goal& goal, bool assigns)
    : order_(order),
      relaxation_(relaxation),
      workload_(workload),
      goal_(goal),
      period_(goal.ii * order.width),
      allowed_(order, goal.ii),
      assigns_(assigns) {
  list_orders();
}

void PositionModel::list_orders() {
  for (const Dependence& arc : order_.dependences) {
    if (arc.latency == 0 || arc.forwarded_at) {
      orders_.push_back({task(arc.from), task(arc.to), order_.least_gap(arc), arc.distance});
    }
  }
  for (int index = 0; index < count(order_.loop.values); ++index) {
    const LiveValue& value = order_.loop.values[index];
    const std::optional<std::int64_t> capacity = order_.problem.register_files[value.file].capacity;
    if (!capacity) {
      continue;
    }
    const int death = order_.size() + count(values_);
    values_.push_back(index);
    orders_.push_back({task(value.writer), death, value.least_cycles});
    orders_.push_back(
        {death, task(value.writer), 0, value.least_cycles > 0 ? 1 : *capacity / value.size});
    for (const Read& read : value.reads) {
      orders_.push_back({task(read.op), death, 0, -read.distance});
    }
  }
}

bool PositionModel::attach(const exact::DistanceMatrix& matrix) {
  const int nodes = order_.size() + count(values_);
  earliest_.assign(nodes, -infinity);
  negated_latest_.assign(nodes, -infinity);
  for (int node = 0; node < order_.size(); ++node) {
    earliest_[node] = matrix.earliest(node) * order_.width;
    negated_latest_[node] = -(matrix.latest(node) * order_.width + order_.width - 1);
  }
  const graph::Digraph graph(nodes, orders_);
  graph::PathFinder finder(graph);
  return allowed_.exist() && finder.raise(earliest_, period_) &&
         finder.raise(negated_latest_, period_, graph::Direction::backward) &&
         std::ranges::equal(earliest_, negated_latest_,
                            [](Time first, Time negated) { return first <= -negated; });
}

void PositionModel::add_propagators(search::Solver& solver, search::Variables times, Time shift) {
  solver_ = &solver;
  cycles_ = times;
  shift_ = shift;
  const Time base = shift * order_.width;
  for (int node = 0; node < count(earliest_); ++node) {
    const Time latest = std::min(-negated_latest_[node], search::max_value / 2);
    positions_.push_back(solver.add_variable(earliest_[node] + base, latest + base));
  }
  solver.add_propagator<PositionChannel>(allowed_, order_.width, workload_.operation_of, cycles_,
                                         positions_);
  std::vector<graph::Difference> differences;
  for (const Dependence& arc : orders_) {
    if (arc.from != arc.to && lag(arc, period_) > -search::max_value / 4) {
      differences.push_back({arc.from, arc.to, lag(arc, period_)});
    }
  }
  solver.add_propagator<search::Differences>(positions_, differences);
  add_overlap();
  add_forwarding();
  add_gaps();
  add_registers();
}

void PositionModel::add_forwarding() {
  std::vector<Conditions::Difference> differences;
  for (const Dependence& arc : order_.dependences) {
    if (arc.forwarded_at && lag(arc, period_) > -search::max_value / 4) {
      const search::Literal forwards = search::holds(solver_->add_variable(0, 1));
      const int from = task(arc.from);
      const int to = task(arc.to);
      const Time gap = *arc.forwarded_at - arc.distance * period_;
      differences.push_back({!forwards, cycles_[from], cycles_[to], lag(arc, goal_.ii)});
      differences.push_back({forwards, positions_[from], positions_[to], gap});
      differences.push_back({forwards, positions_[to], positions_[from], -gap});
    }
  }
  if (!differences.empty()) {
    solver_->add_propagator<Conditions>(std::move(differences));
  }
}

void PositionModel::add_gaps() {
  if (order_.width == 1 && relaxation_.open_hazards.empty()) {
    return;
  }
  ForbiddenGaps::Times cycles{{}, goal_.ii};
  ForbiddenGaps::Times positions{{}, period_};
  for (int op = 0; op < order_.size(); ++op) {
    cycles.of.push_back(cycles_[task(op)]);
    positions.of.push_back(positions_[task(op)]);
  }
  solver_->add_propagator<ForbiddenGaps>(std::move(cycles), std::move(positions),
                                         relaxation_.open_hazards);
}

void PositionModel::add_registers() {
  std::vector<exact::Spans> files(order_.problem.register_files.size());
  std::vector<exact::Interference::NamedValue> named;
  for (int index = 0; index < count(values_); ++index) {
    const LiveValue& value = order_.loop.values[values_[index]];
    const int birth = task(value.writer);
    const int death = order_.size() + index;
    files[value.file].varying.push_back({birth, death, 0, value.size});
    if (const int web = order_.loop.webs.of(values_[index]); web >= 0) {
      named.push_back({positions_[birth], positions_[death], web});
    }
  }
  // With one issue slot, the relaxation counts just the same.
  const bool counts = order_.width > 1 && period_ <= exact::Grid::max_ii;
  for (int file = 0; counts && file < count(files); ++file) {
    if (!files[file].varying.empty()) {
      const std::int64_t capacity = *order_.problem.register_files[file].capacity;
      solver_->add_propagator<exact::LiveProfile>(exact::Grid(static_cast<int>(period_), {}),
                                                  positions_, std::move(files[file]),
                                                  solver_->add_variable(capacity, capacity));
    }
  }
  if (assigns_ && !named.empty()) {
    choice_.emplace(*solver_, order_.loop.webs);
    solver_->add_propagator<exact::Interference>(period_, std::move(named), *choice_);
  }
}

void PositionModel::add_overlap() {
  if (goal_.objective != Objective::overlap) {
    return;
  }
  away_ = solver_->add_booleans(order_.size());
  std::vector<search::Linear::Term> terms;
  for (int op = 0; op < order_.size(); ++op) {
    if (order_.problem.operations[op].home_stage) {
      terms.push_back({away_[op], 1});
    }
  }
  overlap_ = &solver_->add_propagator<search::Linear>(std::move(terms), goal_.target);
}

void PositionModel::add_clauses() {
  for (int op = 0; op < away_.size(); ++op) {
    if (const std::optional<std::int64_t> home = order_.problem.operations[op].home_stage) {
      const Time begin =
          shift_ + std::min(saturating_product(*home, goal_.ii), search::max_value / 2);
      const search::Literal has_begun = search::at_least(cycles_[task(op)], begin);
      const search::Literal has_ended = search::at_least(cycles_[task(op)], begin + goal_.ii);
      const search::Literal away = search::holds(away_[op]);
      solver_->add_clause({away, has_begun});
      solver_->add_clause({away, !has_ended});
      solver_->add_clause({!away, !has_begun, has_ended});
    }
  }
  if (choice_) {
    choice_->add_clauses();
  }
}

// A death may stay at its earliest.
std::optional<search::Literal> PositionModel::next() const {
  const search::Trail& trail = solver_->trail();
  solver_->charge(order_.size());
  for (int node = 0; node < order_.size(); ++node) {
    if (const search::View position = positions_[node]; !trail.is_fixed(position)) {
      const Time low = trail.low(position);
      const Time wanted = std::clamp(solver_->preferred(position), low, trail.high(position));
      return wanted > low ? search::at_least(position, wanted) : search::at_most(position, low);
    }
  }
  return choice_ ? choice_->next() : std::nullopt;
}

void PositionModel::prefer(const Schedule& guide, const std::vector<Time>& cycles) const {
  const auto position = [&](int op) {
    return (cycles[task(op)] + shift_) * order_.width + guide.issue_slots[op];
  };
  for (int op = 0; op < order_.size(); ++op) {
    solver_->prefer(positions_[task(op)], position(op));
  }
  for (int op = 0; op < away_.size(); ++op) {
    solver_->prefer(away_[op],
                    is_away(order_.problem.operations[op], cycles[task(op)], goal_.ii) ? 1 : 0);
  }
  for (int index = 0; index < count(values_); ++index) {
    const LiveValue& value = order_.loop.values[values_[index]];
    Time death = position(value.writer) + value.least_cycles;
    for (const Read& read : value.reads) {
      death = std::max(death, position(read.op) + saturating_product(read.distance, period_));
    }
    solver_->prefer(positions_[order_.size() + index], std::min(death, search::max_value));
  }
  if (choice_ && !guide.registers.empty()) {
    choice_->prefer(order_.loop.webs.collect(guide));
  }
}

Schedule PositionModel::read() const {
  Schedule fine{period_};
  for (int op = 0; op < order_.size(); ++op) {
    fine.starts.push_back(solver_->trail().low(positions_[task(op)]) - shift_ * order_.width);
  }
  if (choice_) {
    fine.registers = order_.loop.webs.expand(choice_->read());
  }
  return in_cycles(std::move(fine), order_.width);
}

}  // namespace loopfold::issue
