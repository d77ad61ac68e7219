#include "thesis/lp/simplex.hpp"

#include <cassert>
#include <cstddef>

#include "thesis/lp/clp.hpp"

namespace loopfold::lp {

struct Simplex::State {
  Silence silence;
  ClpSimplex clp;
  bool has_solution = false;
};

Simplex::Simplex(const Model& model) : state_(std::make_unique<State>()) {
  state_->clp.passInMessageHandler(&state_->silence);
  load(model, state_->clp);
  state_->clp.createStatus();
  constexpr int always = 50;
  state_->clp.setPerturbation(always);  // Scheduling models are highly degenerate.
}

Simplex::~Simplex() = default;

void Simplex::add_columns(std::span<const NewColumn> columns) {
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> costs;
  std::vector<CoinBigIndex> starts{0};
  std::vector<int> rows;
  std::vector<double> coefficients;
  for (const auto& [column, terms] : columns) {
    lower.push_back(to_clp(column.lower));
    upper.push_back(to_clp(column.upper));
    costs.push_back(static_cast<double>(column.cost));
    for (const Term& term : terms) {
      assert(term.index >= 0 && term.index < state_->clp.numberRows());
      rows.push_back(term.index);
      coefficients.push_back(static_cast<double>(term.coefficient));
    }
    starts.push_back(count(rows));
  }
  state_->clp.addColumns(count(columns), lower.data(), upper.data(), costs.data(), starts.data(),
                         rows.data(), coefficients.data());
}

void Simplex::set_column(int index, const Column& column) {
  assert(index >= 0 && index < state_->clp.numberColumns());
  state_->clp.setColumnBounds(index, to_clp(column.lower), to_clp(column.upper));
  state_->clp.setObjectiveCoefficient(index, static_cast<double>(column.cost));
}

// `ClpSimplex::initialSolve` is avoided: it installs a signal handler and keeps a static pointer.
Outcome Simplex::solve(Budget& budget) {
  ClpSimplex& clp = state_->clp;
  if (!budget.spend(10'000 + 10 * std::int64_t{clp.getNumElements()})) {
    return Outcome::stopped;
  }
  charge_pivots(clp, budget);
  if (state_->has_solution) {
    clp.primal();
  } else {
    clp.dual();
  }
  budget.monitor().add(&Statistics::linear_programs);
  budget.monitor().add(&Statistics::pivots, clp.numberIterations());
  state_->has_solution = clp.isProvenOptimal();
  if (clp.isProvenOptimal()) {
    return Outcome::optimal;
  }
  return clp.isProvenPrimalInfeasible() ? Outcome::infeasible : Outcome::stopped;
}

void Simplex::warm_up(std::span<const int> held_columns, Budget& budget) {
  if (held_columns.empty()) {
    return;
  }
  ClpSimplex& clp = state_->clp;
  const std::vector<double> upper(clp.getColUpper(), clp.getColUpper() + clp.numberColumns());
  for (const int column : held_columns) {
    clp.setColumnUpper(column, clp.getColLower()[column]);
  }
  solve(budget);
  for (const int column : held_columns) {
    clp.setColumnUpper(column, upper[column]);
    if (clp.getColumnStatus(column) != ClpSimplex::basic) {
      clp.setColumnStatus(column, ClpSimplex::atLowerBound);
    }
  }
}

ClpSimplex& Simplex::clp() { return state_->clp; }

double Simplex::objective() const { return state_->clp.objectiveValue(); }

std::span<const double> Simplex::values() const {
  return {state_->clp.getColSolution(), static_cast<std::size_t>(state_->clp.numberColumns())};
}

std::span<const double> Simplex::duals() const {
  return {state_->clp.getRowPrice(), static_cast<std::size_t>(state_->clp.numberRows())};
}

std::vector<double> Simplex::farkas_ray() const {
  const ClpSimplex& clp = state_->clp;
  std::vector<double> ray;
  if (clp.isProvenPrimalInfeasible() && clp.internalRay() != nullptr) {
    for (int row = 0; row < clp.numberRows(); ++row) {
      ray.push_back(-clp.internalRay()[row]);
    }
  }
  return ray;
}

}  // namespace loopfold::lp
