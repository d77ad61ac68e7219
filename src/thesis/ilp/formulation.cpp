#include "thesis/ilp/formulation.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "solver/core/arithmetic.hpp"

namespace loopfold::ilp {
namespace {

using RowKind = RowLabel::Kind;

int column_at(const Placement& placement, Time position) {
  assert(position >= placement.positions.earliest && position <= placement.positions.latest);
  return placement.first_column + static_cast<int>(position - placement.positions.earliest);
}

}  // namespace

ScheduleModel::ScheduleModel(const Problem& problem, const ModelSpec& spec,
                             const std::vector<bool>& omitted)
    : ii_(spec.ii),
      direct_(is_direct(spec.formulation)),
      running_sums_(has_running_sums(spec)),
      printed_(spec.form == Form::printed),
      operation_count_(count(problem.operations)),
      outline_(outline_of(problem, spec)) {
  if (spec.form == Form::compact) {
    drop_implied_arcs(problem, ii_, outline_);
  }
  for (int operation = 0; operation < count(outline_.windows); ++operation) {
    place(operation, spec);
    add_window_rows(operation);
  }
  for (int arc = 0; arc < count(outline_.arcs); ++arc) {
    if (is_strengthened(spec.formulation)) {
      add_strengthened_arc(arc);
    } else {
      add_plain_arc(arc);
    }
  }
  add_resource_rows(problem, omitted);
  add_objective(problem, spec.objective);
  if (outline_.impossible) {
    add_row({RowKind::impossible}, {.upper = -1});
  }
  assert(labels_.size() == program_.rows.size());
}

std::vector<lp::Term> ScheduleModel::starts_in_slot(int operation, Time slot) const {
  Terms terms;
  add_slots(terms, operation, {slot, slot}, 1);
  lp::merge_terms(terms);
  return terms;
}

std::vector<Time> ScheduleModel::starts(std::span<const std::int64_t> values) const {
  assert(values.size() == program_.columns.size());
  std::vector<Time> starts(operation_count_);
  for (int operation = 0; operation < operation_count_; ++operation) {
    Terms terms;
    add_start(terms, operation, 1);
    for (const auto& [column, coefficient] : terms) {
      starts[operation] += coefficient * values[column];
    }
  }
  return starts;
}

void ScheduleModel::add_positions(Terms& terms, int operation, Window range,
                                  std::int64_t factor) const {
  const Placement& placement = placements_[operation];
  const Time first = std::max(range.earliest, placement.positions.earliest);
  const Time last = std::min(range.latest, placement.positions.latest);
  if (!running_sums_) {
    for (Time position = first; position <= last; ++position) {
      terms.push_back({column_at(placement, position), factor});
    }
  } else if (first <= last) {
    terms.push_back({column_at(placement, first), factor});
    if (last < placement.positions.latest) {
      terms.push_back({column_at(placement, last + 1), -factor});
    }
  }
}

// `slots` is at most II long, and may lie in any stage.
void ScheduleModel::add_slots(Terms& terms, int operation, Window slots,
                              std::int64_t factor) const {
  assert(slots.latest - slots.earliest < ii_);
  const Window positions = placements_[operation].positions;
  for (Time shift = ceil_div(positions.earliest - slots.latest, ii_) * ii_;
       slots.earliest + shift <= positions.latest; shift += ii_) {
    add_positions(terms, operation, {slots.earliest + shift, slots.latest + shift}, factor);
  }
}

void ScheduleModel::add_stage(Terms& terms, int operation, std::int64_t factor) const {
  if (!direct_) {
    terms.push_back({placements_[operation].stage_column, factor});
  }
}

void ScheduleModel::add_start(Terms& terms, int operation, std::int64_t factor) const {
  const Placement& placement = placements_[operation];
  const auto [first, last] = placement.positions;
  for (Time position = first; position <= last; ++position) {
    const Time worth = !running_sums_ || position == first ? position : 1;
    terms.push_back({column_at(placement, position), factor * worth});
  }
  add_stage(terms, operation, factor * ii_);
}

void ScheduleModel::add_row(RowLabel label, lp::Row row) {
  lp::merge_terms(row.terms);
  program_.add_row(std::move(row));
  labels_.push_back(label);
}

void ScheduleModel::place(int operation, const ModelSpec& spec) {
  const Window window = outline_.windows[operation];
  assert(window.earliest >= 0 && window.earliest <= window.latest);
  Placement& placement =
      placements_.emplace_back(Placement{positions_of(window, spec), count(program_.columns)});
  const auto [first, last] = placement.positions;
  for (Time position = first; position <= last; ++position) {
    const bool certain = running_sums_ && position == first;
    program_.add_column({.lower = certain ? 1 : 0, .upper = 1});
  }
  if (!direct_) {
    placement.stage_column =
        program_.add_column({.lower = window.earliest / ii_, .upper = window.latest / ii_});
  }

  if (!running_sums_) {
    lp::Row once{.lower = 1, .upper = 1};
    add_positions(once.terms, operation, placement.positions, 1);
    add_row({RowKind::once, operation}, std::move(once));
    return;
  }
  for (Time position = first + 1; position < last; ++position) {
    lp::Row not_negative{.lower = 0};
    add_positions(not_negative.terms, operation, {position, position}, 1);
    add_row({RowKind::once, operation, position}, std::move(not_negative));
  }
}

// A start is at least `time` if and only if stage + [slot >= time mod II] > time div II.
void ScheduleModel::add_window_rows(int operation) {
  const auto [earliest, latest] = outline_.windows[operation];
  if (direct_ || earliest / ii_ == latest / ii_) {
    return;
  }
  const auto add_limit = [&](RowKind kind, Time time, lp::Row row) {
    if (time % ii_ != 0) {
      add_stage(row.terms, operation, 1);
      add_positions(row.terms, operation, {time % ii_, ii_ - 1}, 1);
      add_row({kind, operation}, std::move(row));
    }
  };
  add_limit(RowKind::earliest, earliest, {.lower = earliest / ii_ + 1});
  add_limit(RowKind::latest, latest + 1, {.upper = (latest + 1) / ii_});
}

// Equations 2.22 and 2.28.
void ScheduleModel::add_plain_arc(int index) {
  const Precedence& arc = outline_.arcs[index];
  lp::Row row{.lower = arc.lag};
  add_start(row.terms, arc.to, 1);
  add_start(row.terms, arc.from, -1);
  add_row({RowKind::arc, index}, std::move(row));
}

// Equations 2.25 and 2.31: if `from` is at a position or later, `to` is not before it plus the lag.
void ScheduleModel::add_strengthened_arc(int index) {
  const Precedence& arc = outline_.arcs[index];
  const auto [first, last] = placements_[arc.from].positions;
  const Time most_stages_ahead =
      direct_ ? 0
              : outline_.windows[arc.from].latest / ii_ - outline_.windows[arc.to].earliest / ii_;
  for (Time position = first; position <= last; ++position) {
    const Time too_early = position + arc.lag - 1;
    const Time laps = direct_ ? 0 : floor_div(too_early, ii_);
    lp::Row row{.upper = 1 - laps};
    add_positions(row.terms, arc.to, {0, too_early - laps * ii_}, 1);
    if (!printed_ && most_stages_ahead + (row.terms.empty() ? 1 : 2) <= row.upper) {
      continue;
    }
    add_positions(row.terms, arc.from, {position, last}, 1);
    add_stage(row.terms, arc.from, 1);
    add_stage(row.terms, arc.to, -1);
    add_row({RowKind::arc, index, position}, std::move(row));
  }
}

// Equations 2.23 and 2.29. A use holds every slot once per whole II that it lasts, wherever it
// starts; only the remaining cycles depend on the position.
void ScheduleModel::add_resource_rows(const Problem& problem, const std::vector<bool>& omitted) {
  std::vector<std::vector<std::pair<int, Use>>> users(problem.resources.size());
  for (int operation = 0; operation < operation_count_; ++operation) {
    for (const Use& use : problem.operations[operation].uses) {
      users[use.resource].emplace_back(operation, use);
    }
  }
  for (int resource = 0; resource < count(users); ++resource) {
    if (!outline_.contested[resource] || (!omitted.empty() && omitted[resource])) {
      continue;
    }
    std::int64_t room = problem.resources[resource].capacity;
    for (const auto& [operation, use] : users[resource]) {
      room = std::max<std::int64_t>(room - saturating_product(use.amount, use.cycles / ii_), -1);
    }
    std::erase_if(users[resource], [&](const auto& user) { return user.second.cycles % ii_ == 0; });
    for (Time slot = 0; slot < ii_; ++slot) {
      lp::Row row{.upper = room};
      for (const auto& [operation, use] : users[resource]) {
        const Time last = slot - use.offset;
        add_slots(row.terms, operation, {last - use.cycles % ii_ + 1, last}, use.amount);
      }
      add_row({RowKind::resource, resource, slot}, std::move(row));
    }
  }
}

void ScheduleModel::add_objective(const Problem& problem, Objective objective) {
  Terms costs;
  if (outline_.last && printed_) {
    assert(outline_.last_duration == 0);
    add_start(costs, *outline_.last, 1);
  } else if (outline_.last) {
    const Window window = outline_.windows[*outline_.last];
    const Time duration = outline_.last_duration;
    const int length = program_.add_column(
        {.lower = window.earliest + duration, .upper = window.latest + duration, .cost = 1});
    lp::Row row{.terms = {{length, 1}}, .lower = duration, .upper = duration};
    add_start(row.terms, *outline_.last, -1);
    add_row({RowKind::length}, std::move(row));
  } else if (objective == Objective::weighted) {
    for (int operation = 0; operation < operation_count_; ++operation) {
      add_start(costs, operation, problem.operations[operation].weight);
    }
  }
  for (const auto& [column, coefficient] : costs) {
    assert(coefficient >= 0);
    program_.columns[column].cost = coefficient;
  }
}

std::vector<int> late_columns(const Problem& problem, const ModelSpec& spec,
                              const ScheduleModel& model) {
  std::vector<int> columns;
  const auto early = narrowed(problem, with_short_horizon(problem, spec), infinity);
  if (!early || !is_direct(spec.formulation)) {
    return columns;
  }
  for (int operation = 0; operation < count(early->windows); ++operation) {
    const Placement& placement = model.placements()[operation];
    for (Time start = early->windows[operation].latest + 1; start <= placement.positions.latest;
         ++start) {
      columns.push_back(column_at(placement, start));
    }
  }
  return columns;
}

}  // namespace loopfold::ilp
