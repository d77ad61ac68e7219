#include "solver/engines/exact/order/closure.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>

namespace loopfold::exact {

Closure::Closure(search::Solver& solver, const DistanceMatrix& matrix, const Quotients& quotients,
                 search::Literal active)
    : solver_(solver),
      matrix_(matrix),
      quotients_(quotients),
      active_(active),
      paths_(solver, matrix),
      first_closing_(matrix.size() * matrix.size() + 1),
      closing_(quotients.variables().views()),
      holds_until_(matrix.parametric() ? infinity : matrix.subproblem.ii) {
  const auto cell_of = [&](search::View view) {
    return quotients.gap(view).to * matrix.size() + quotients.gap(view).from;
  };
  for (int position = 0; position < count(closing_); ++position) {
    const search::View view = quotients.variables().view_at(position);
    ++first_closing_[cell_of(view)];
  }
  std::partial_sum(first_closing_.begin(), first_closing_.end(), first_closing_.begin());
  for (int position = 0; position < count(closing_); ++position) {
    const search::View view = quotients.variables().view_at(position);
    closing_[--first_closing_[cell_of(view)]] = view;
  }
}

bool Closure::start() {
  started_at_ = solver_.trail().size();
  head_ = 0;
  solver_.charge(matrix_.size() * matrix_.size() + 8 * count(closing_));
  for (int from = 0; from < matrix_.size(); ++from) {
    for (int to = 0; to < matrix_.size(); ++to) {
      if (!bound_quotients(from, to)) {
        return false;
      }
    }
  }
  return true;
}

bool Closure::propagate() {
  const search::Trail& trail = solver_.trail();
  if (!trail.is_true(active_)) {
    return true;
  }
  if (started_at_ < 0 && !start()) {
    return false;
  }
  for (; !required_.empty(); required_.pop_back()) {
    if (!add_edge({required_.back(), 0, search::Reason::of(active_)})) {
      return false;
    }
  }
  // Each new bound hands control back, so that the cheaper clauses go first.
  for (const int size = trail.size(); head_ < size && trail.size() == size;) {
    const search::Literal literal = trail[head_++].literal;
    if (quotients_.variables().contains(literal.view()) &&
        trail.strongest(literal.view()) == literal && !add_edge(edge_of(literal))) {
      return false;
    }
  }
  return true;
}

bool Closure::add_edge(const PathHistory::Edge& edge) {
  if (paths_.closes_positive_circuit(edge.difference)) {
    std::vector<search::Literal> reasons;
    paths_.explain(edge, reasons);
    explain_circuit(edge.difference, edge.slope, paths_.now(), reasons);
    return solver_.fail(reasons);
  }
  return paths_.add(edge, [&](int from, int to) { return bound_quotients(from, to); });
}

bool Closure::bound_quotients(int from, int to) {
  const int cell = from * matrix_.size() + to;
  const Time room = -paths_.least()(from, to);
  const Time ii = matrix_.subproblem.ii;
  for (int index = first_closing_[cell]; index < first_closing_[cell + 1]; ++index) {
    const search::View view = closing_[index];
    const Gap& gap = quotients_.gap(view);
    if (gap.least(solver_.trail().high(view), ii) > room &&
        !solver_.imply(search::at_most(view, gap.most(room, ii)), on_demand(paths_.now()))) {
      return false;
    }
  }
  return true;
}

void Closure::undo_to(int trail_size) {
  head_ = std::min(head_, trail_size);
  started_at_ = started_at_ > trail_size ? -1 : started_at_;
  paths_.undo_to(trail_size);
}

void Closure::explain(std::uint64_t data, search::Literal needed, int /*before*/,
                      std::vector<search::Literal>& reasons) {
  const PathHistory::Edge excluded = edge_of(!needed);
  explain_circuit(excluded.difference, excluded.slope, static_cast<int>(data), reasons);
}

void Closure::explain_circuit(const graph::Difference& edge, std::int64_t slope, int when,
                              std::vector<search::Literal>& reasons) {
  reasons.push_back(active_);
  const PathHistory::Path back =
      paths_.explain({edge.to, edge.from, 1 - edge.least}, when, reasons);
  assert(back.length + edge.least > 0);
  if (const Wide loss = back.slope + slope; loss > 0 && matrix_.parametric()) {
    const Time spare = back.length + edge.least - 1;
    holds_until_ = std::min(holds_until_, saturate(matrix_.subproblem.ii + spare / loss));
  }
}

PathHistory::Edge Closure::edge_of(search::Literal literal) const {
  const Gap& gap = quotients_.gap(literal.view());
  return {{gap.from, gap.to, gap.least(literal.bound(), matrix_.subproblem.ii)},
          -(literal.bound() + gap.stages),
          search::Reason::of(literal)};
}

}  // namespace loopfold::exact
