#include "solver/search/differences.hpp"

#include <cassert>
#include <numeric>

namespace loopfold::search {

Differences::Differences(Solver& solver, Variables variables,
                         std::span<const graph::Difference> constraints)
    : solver_(solver), variables_(variables), first_(variables.views() + 1) {
  const Trail& trail = solver.trail();
  struct Edge {
    View from;
    View to;
    Time least;
  };
  std::vector<Edge> binding;
  for (const auto& [from, to, least] : constraints) {
    assert(trail.low(variables[from]) + least <= trail.low(variables[to]));
    assert(trail.high(variables[from]) + least <= trail.high(variables[to]));
    if (trail.high(variables[from]) + least > trail.low(variables[to])) {
      binding.push_back({variables[from], variables[to], least});
      binding.push_back({negative(variables[to]), negative(variables[from]), least});
      ++first_[variables.position(variables[from])];
      ++first_[variables.position(negative(variables[to]))];
    }
  }
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  shifts_.resize(binding.size());
  for (const auto& [from, to, least] : binding) {
    shifts_[--first_[variables.position(from)]] = at_least(to, least).bits - at_least(from, 0).bits;
  }
}

bool Differences::propagate() {
  const Trail& trail = solver_.trail();
  while (head_ < trail.size()) {
    const Literal literal = trail[head_++].literal;
    const View view = literal.view();
    if (!variables_.contains(view) || trail.strongest(view) != literal) {
      continue;
    }
    const int row = variables_.position(view);
    solver_.charge(2 + first_[row + 1] - first_[row]);
    for (int arc = first_[row]; arc < first_[row + 1]; ++arc) {
      if (!solver_.imply({literal.bits + shifts_[arc]}, {Reason::Kind::shift, 0, -shifts_[arc]})) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace loopfold::search
