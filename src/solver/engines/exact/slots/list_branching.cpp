#include "solver/engines/exact/slots/list_branching.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "solver/core/random.hpp"

namespace loopfold::exact {

ListBranching::ListBranching(search::Solver& solver, const SlotVariables& variables,
                             const DistanceMatrix& matrix, std::uint64_t seed)
    : solver_(solver), variables_(variables), nodes_(variables.tasks()) {
  std::iota(nodes_.begin(), nodes_.end(), 0);
  const auto add = [&](int node) {
    if (node >= variables.tasks() && std::ranges::count(nodes_, node) == 0) {
      nodes_.push_back(node);
    }
  };
  for (const Lifetime& lifetime : matrix.lifetimes) {
    add(lifetime.birth);
    add(lifetime.death);
  }
  for (const int begin : matrix.stage_begins) {
    add(matrix.kernel);
    add(begin);
  }
  // A node that the objective wants late cannot be left at its earliest time.
  for (int node = 0; node < matrix.size(); ++node) {
    if (matrix.weights[node] < 0) {
      add(node);
    }
  }
  if (seed != 0) {
    Random(seed).shuffle(nodes_);
  }
}

std::optional<search::Literal> ListBranching::open_mode(int task) const {
  std::optional<search::Literal> open;
  for (int mode = variables_.modes(task) - 1; mode >= 0; --mode) {
    const search::View view = variables_.mode(task, mode);
    if (!solver_.trail().is_fixed(view) && (!open || solver_.preferred(view) > 0)) {
      open = search::holds(view);
    }
  }
  return open;
}

std::optional<search::Literal> ListBranching::next() const {
  const search::Trail& trail = solver_.trail();
  const search::Variables times = variables_.times();
  solver_.charge(count(nodes_));
  std::tuple<Time, Time> best{infinity, infinity};
  int first = -1;
  for (const int node : nodes_) {
    const std::tuple window{trail.low(times[node]), trail.high(times[node])};
    if (window < best &&
        (!trail.is_fixed(times[node]) || (node < variables_.tasks() && open_mode(node)))) {
      best = window;
      first = node;
    }
  }
  if (first < 0) {
    return std::nullopt;
  }
  const auto [low, high] = best;
  if (low == high) {
    return open_mode(first);
  }
  const Time wanted = std::clamp(solver_.preferred(times[first]), low, high);
  return wanted > low ? search::at_least(times[first], wanted) : search::at_most(times[first], low);
}

}  // namespace loopfold::exact
