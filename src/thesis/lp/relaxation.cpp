#include "thesis/lp/relaxation.hpp"

#include <algorithm>
#include <span>

#include "thesis/lp/proof.hpp"

namespace loopfold::lp {
namespace {

bool proves_infeasible(const Model& model, std::span<const double> ray) {
  return dual_bound(model, exact_multipliers(model, ray), Costs::ignored) > 0;
}

/// CLP does not always leave a sound ray. The duals of the least total violation are one.
bool least_violation_is_positive(const Model& model, Budget& budget) {
  Model elastic = model;
  for (Column& column : elastic.columns) {
    column.cost = 0;
  }
  for (Row& row : elastic.rows) {
    if (row.lower > -infinity) {
      row.terms.push_back({elastic.add_column({.cost = 1}), 1});
    }
    if (row.upper < infinity) {
      row.terms.push_back({elastic.add_column({.cost = 1}), -1});
    }
  }
  Simplex simplex(elastic);
  simplex.solve(budget);
  return proves_infeasible(model, simplex.duals());
}

}  // namespace

Relaxed solve_relaxation(const Model& model, Simplex& simplex, Budget& budget) {
  budget.monitor().note_model(count(model.columns), count(model.rows));
  const Outcome outcome = simplex.solve(budget);
  if (outcome == Outcome::infeasible) {
    const bool proven = proves_infeasible(model, simplex.farkas_ray()) ||
                        least_violation_is_positive(model, budget);
    return {.refuted = proven, .complete = proven};
  }
  const Multipliers multipliers = exact_multipliers(model, simplex.duals());
  const Wide bound = std::max<Wide>(dual_bound(model, multipliers, Costs::counted), 0);
  return {.objective_bound = to_objective_bound(bound, multipliers),
          .complete = outcome == Outcome::optimal};
}

}  // namespace loopfold::lp
