#include "solver/engines/exact/order/price_limit.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "solver/engines/exact/objective_terms.hpp"

namespace loopfold::exact {

PriceLimit::PriceLimit(search::Solver& solver, const DistanceMatrix& matrix, PathHistory& paths,
                       std::int64_t limit)
    : solver_(solver), matrix_(matrix), paths_(paths), limit_(limit), prices_(time_prices(matrix)) {
  assert(!matrix.parametric());
  if (matrix.subproblem.objective != Objective::weighted) {
    constraints_ = matrix.least.essential_pairs();
    fixed_constraints_ = count(constraints_);
  }
}

void PriceLimit::lower_limit(std::int64_t limit) {
  assert(solver_.trail().level() == 0);
  limit_ = std::min(limit_, limit);
  witness_.clear();
}

// The closure was undone first.
void PriceLimit::undo_to(int /*trail_size*/) {
  checked_edges_ = std::min(checked_edges_, count(paths_.edges()));
}

bool PriceLimit::propagate() {
  if (matrix_.subproblem.objective == Objective::weighted) {
    return check_earliest_times();
  }
  for (; !witness_.empty() && checked_edges_ < count(paths_.edges()); ++checked_edges_) {
    const auto [from, to, least] = paths_.edges()[checked_edges_].difference;
    if (witness_[to] - witness_[from] < least) {
      return find_witness();
    }
  }
  return !witness_.empty() || find_witness();
}

// With no negative weight, the earliest times are the cheapest.
bool PriceLimit::check_earliest_times() {
  const std::span<const Time> earliest = paths_.least().row(matrix_.zero);
  solver_.charge(matrix_.size());
  Wide spare = -Wide{limit_} - 1;
  for (int node = 0; node < matrix_.size(); ++node) {
    spare += Wide{prices_[node]} * earliest[node];
  }
  if (spare < 0) {
    return true;
  }
  std::vector<search::Literal> reasons;
  for (int node = 0; node < matrix_.size(); ++node) {
    if (const Wide gain = Wide{prices_[node]} * (earliest[node] - matrix_.earliest(node));
        gain > spare) {
      paths_.explain({matrix_.zero, node, earliest[node]}, paths_.now(), reasons);
    } else {
      spare -= gain;
    }
  }
  return solver_.fail(reasons);
}

bool PriceLimit::find_witness() {
  const std::vector<PathHistory::Edge>& edges = paths_.edges();
  constraints_.resize(fixed_constraints_);
  for (const PathHistory::Edge& edge : edges) {
    constraints_.push_back(edge.difference);
  }
  solver_.charge(60 * std::int64_t{count(constraints_) + 2 * count(prices_)});
  std::optional<graph::CheapestTimes> cheapest = graph::cheapest_times(prices_, constraints_);
  if (!cheapest) {
    witness_.clear();
    return true;
  }
  if (cheapest->cost <= limit_) {
    witness_ = std::move(cheapest->times);
    checked_edges_ = count(edges);
    return true;
  }
  std::vector<search::Literal> reasons;
  for (int edge = 0; edge < count(edges); ++edge) {
    if (cheapest->flows[fixed_constraints_ + edge] > 0) {
      paths_.explain(edges[edge], reasons);
    }
  }
  return solver_.fail(reasons);
}

}  // namespace loopfold::exact
