#include "ilp/lp_bound.hpp"

#include <optional>

#include "ilp/formulation.hpp"
#include "ilp/refusal.hpp"
#include "lp/relaxation.hpp"
#include "lp/simplex.hpp"

namespace loopfold::ilp {

LinearSolution solve_linear(const Problem& problem, const ModelSpec& spec, Budget& budget) {
  const ScheduleModel model(problem, spec, Form::compact);
  lp::Simplex simplex(model.program());
  simplex.warm_up(late_columns(problem, spec, model), budget);
  LinearSolution solution{lp::solve_relaxation(model.program(), simplex, budget)};
  if (solution.relaxed.refuted || !solution.relaxed.complete) {
    return solution;
  }
  for (Time slot = 0; slot < spec.ii; ++slot) {
    std::vector<double>& shares = solution.shares.emplace_back(problem.operations.size());
    for (int operation = 0; operation < count(shares); ++operation) {
      for (const auto& [column, coefficient] : model.starts_in_slot(operation, slot)) {
        shares[operation] += static_cast<double>(coefficient) * simplex.values()[column];
      }
    }
  }
  return solution;
}

Relaxation lp_relaxation(const Problem& problem, const Options& options, Budget& budget) {
  return [&problem, &options, &budget](Time ii) -> Relaxed {
    const std::optional<ModelSpec> spec = relaxed_model(problem, options, ii);
    if (!spec) {
      return {.refuted = true};
    }
    require_tractable(problem, *spec, Purpose::relax);
    return solve_linear(problem, *spec, budget).relaxed;
  };
}

}  // namespace loopfold::ilp
