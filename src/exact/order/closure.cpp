#include "exact/order/closure.hpp"

#include <algorithm>
#include <numeric>

namespace loopfold::exact {

Closure::Closure(search::Solver& solver, const Network& network, const Quotients& quotients,
                 search::Literal active)
    : solver_(solver),
      network_(network),
      quotients_(quotients),
      active_(active),
      least_(network.least),
      first_closing_(network.size() * network.size() + 1),
      closing_(quotients.views()),
      latest_change_(network.size() * network.size(), -1),
      holds_until_(network.parametric() ? infinity : network.question.ii) {
  const auto cell_of = [&](search::View view) {
    return quotients.gap(view).to * network.size() + quotients.gap(view).from;
  };
  for (search::View view = 0; view < quotients.views(); ++view) {
    ++first_closing_[cell_of(view)];
  }
  std::partial_sum(first_closing_.begin(), first_closing_.end(), first_closing_.begin());
  for (search::View view = 0; view < quotients.views(); ++view) {
    closing_[--first_closing_[cell_of(view)]] = view;
  }
}

bool Closure::start() {
  started_at_ = solver_.trail().size();
  head_ = 0;
  solver_.charge(least_.size() * least_.size() + 8 * quotients_.views());
  for (int from = 0; from < least_.size(); ++from) {
    for (int to = 0; to < least_.size(); ++to) {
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
    if (!add_edge(required_.back(), 0, active_)) {
      return false;
    }
  }
  // Each new bound hands control back, so that the cheaper clauses go first.
  for (const int size = trail.size(); head_ < size && trail.size() == size;) {
    const search::Literal literal = trail[head_++].literal;
    if (literal.view() >= quotients_.views() || trail.strongest(literal.view()) != literal) {
      continue;
    }
    const Gap& gap = quotients_.gap(literal.view());
    if (!add_edge({gap.from, gap.to, gap.least(literal.bound(), network_.question.ii)},
                  -(literal.bound() + gap.stages), literal)) {
      return false;
    }
  }
  return true;
}

bool Closure::add_edge(const graph::Difference& difference, std::int64_t slope,
                       search::Literal literal) {
  const auto [from, to, weight] = difference;
  solver_.charge(4);
  if (weight <= least_(from, to)) {
    return true;
  }
  if (weight + least_(to, from) > 0) {
    std::vector<search::Literal> reasons{literal};
    explain_distance(to, from, 1 - weight, -slope, reasons);
    return solver_.fail(reasons);
  }
  const int size = least_.size();
  edges_.push_back({difference, slope, literal, count(changes_), solver_.trail().size()});
  targets_.clear();
  for (int after = 0; after < size; ++after) {
    if (weight + least_(to, after) > least_(from, after)) {
      targets_.push_back(after);
    }
  }
  solver_.charge(2 * size);
  for (int before = 0; before < size; ++before) {
    const Time head = least_(before, from) + weight;
    if (head <= least_(before, to)) {
      continue;
    }
    solver_.charge(count(targets_));
    for (const int after : targets_) {
      if (const Time path = head + least_(to, after); path > least_(before, after)) {
        const int cell = before * size + after;
        changes_.push_back({least_(before, after), cell, latest_change_[cell], count(edges_) - 1});
        latest_change_[cell] = count(changes_) - 1;
        least_(before, after) = path;
        if (!bound_quotients(before, after)) {
          return false;
        }
      }
    }
  }
  solver_.charge(3 * (count(changes_) - edges_.back().first_change));
  return true;
}

bool Closure::bound_quotients(int from, int to) {
  const int cell = from * least_.size() + to;
  const Time room = -least_(from, to);
  const Time ii = network_.question.ii;
  for (int index = first_closing_[cell]; index < first_closing_[cell + 1]; ++index) {
    const search::View view = closing_[index];
    const Gap& gap = quotients_.gap(view);
    if (gap.least(solver_.trail().high(view), ii) > room &&
        !solver_.imply(search::at_most(view, gap.most(room, ii)), on_demand(changes_.size()))) {
      return false;
    }
  }
  return true;
}

void Closure::undo_to(int trail_size) {
  head_ = std::min(head_, trail_size);
  started_at_ = started_at_ > trail_size ? -1 : started_at_;
  for (; !edges_.empty() && edges_.back().trail_size > trail_size; edges_.pop_back()) {
    for (; count(changes_) > edges_.back().first_change; changes_.pop_back()) {
      const Change& change = changes_.back();
      least_(0, change.cell) = change.replaced;
      latest_change_[change.cell] = change.previous;
    }
  }
}

void Closure::explain(std::uint64_t data, search::Literal needed, int /*before*/,
                      std::vector<search::Literal>& reasons) {
  const search::Literal excluded = !needed;
  const Gap& gap = quotients_.gap(excluded.view());
  explain_version({gap.to, gap.from, 1 - gap.least(excluded.bound(), network_.question.ii)},
                  excluded.bound() + gap.stages, static_cast<int>(data), reasons);
}

void Closure::explain_version(const graph::Difference& needed, std::int64_t slope, int changes,
                              std::vector<search::Literal>& reasons) {
  reasons.push_back(active_);
  Wide loss = -Wide{slope};
  const Time spare = collect_path(needed, changes, loss, reasons) - needed.least;
  if (loss > 0 && network_.parametric()) {
    holds_until_ = std::min(holds_until_, saturate(network_.question.ii + spare / loss));
  }
}

Closure::Version Closure::oldest_version(const graph::Difference& needed, int changes) const {
  Version version{least_(needed.from, needed.to),
                  latest_change_[needed.from * least_.size() + needed.to]};
  while (version.change >= changes ||
         (version.change >= 0 && changes_[version.change].replaced >= needed.least)) {
    version = {changes_[version.change].replaced, changes_[version.change].previous};
  }
  return version;
}

// Returns the length of the path it chose, which is the oldest that is long enough.
Time Closure::collect_path(const graph::Difference& needed, int changes, Wide& slope,
                           std::vector<search::Literal>& reasons) {
  const Version version = oldest_version(needed, changes);
  solver_.charge(8);
  if (version.change < 0) {
    slope += network_.parametric() ? network_.slope(needed.from, needed.to) : 0;
    return version.distance;
  }
  const Edge& edge = edges_[changes_[version.change].edge];
  const auto [from, to, weight] = edge.difference;
  reasons.push_back(edge.literal);
  slope += edge.slope;
  const Time best_rest = oldest_version({to, needed.to, infinity}, edge.first_change).distance;
  const Time first = weight + collect_path({needed.from, from, needed.least - weight - best_rest},
                                           edge.first_change, slope, reasons);
  return first +
         collect_path({to, needed.to, needed.least - first}, edge.first_change, slope, reasons);
}

}  // namespace loopfold::exact
