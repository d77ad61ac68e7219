#include "solver/engines/exact/order/path_history.hpp"

#include <cassert>

namespace loopfold::exact {

bool PathHistory::begin_edge(Edge edge) {
  const auto [from, to, weight] = edge.difference;
  solver_.charge(4);
  assert(!closes_positive_circuit(edge.difference));
  if (weight <= least_(from, to)) {
    return false;
  }
  edge.first_change = now();
  edge.trail_size = solver_.trail().size();
  edges_.push_back(edge);
  targets_.clear();
  for (int after = 0; after < least_.size(); ++after) {
    if (weight + least_(to, after) > least_(from, after)) {
      targets_.push_back(after);
    }
  }
  solver_.charge(2 * least_.size());
  return true;
}

void PathHistory::undo_to(int trail_size) {
  for (; !edges_.empty() && edges_.back().trail_size > trail_size; edges_.pop_back()) {
    solver_.charge(now() - edges_.back().first_change);
    for (; now() > edges_.back().first_change; changes_.pop_back()) {
      const Change& change = changes_.back();
      least_.cell(change.cell) = change.replaced;
      latest_change_[change.cell] = change.previous;
    }
  }
}

PathHistory::Version PathHistory::oldest_version(const graph::Difference& needed, int when) const {
  Version version{least_(needed.from, needed.to),
                  latest_change_[needed.from * least_.size() + needed.to]};
  while (version.change >= when ||
         (version.change >= 0 && changes_[version.change].replaced >= needed.least)) {
    version = {changes_[version.change].replaced, changes_[version.change].previous};
  }
  return version;
}

PathHistory::Path PathHistory::explain(const graph::Difference& needed, int when,
                                       std::vector<search::Literal>& reasons) {
  const Version version = oldest_version(needed, when);
  assert(version.distance >= needed.least);
  solver_.charge(8);
  if (version.change < 0) {
    return {version.distance, matrix_.parametric() ? matrix_.slope(needed.from, needed.to) : 0};
  }
  const Edge& edge = edges_[changes_[version.change].edge];
  const auto [from, to, weight] = edge.difference;
  explain(edge, reasons);
  const Time best_rest = oldest_version({to, needed.to, infinity}, edge.first_change).distance;
  const Path head =
      explain({needed.from, from, needed.least - weight - best_rest}, edge.first_change, reasons);
  const Path rest =
      explain({to, needed.to, needed.least - weight - head.length}, edge.first_change, reasons);
  assert(head.length + weight + rest.length >= needed.least);
  return {head.length + weight + rest.length, head.slope + edge.slope + rest.slope};
}

}  // namespace loopfold::exact
