#include "ilp/lp_bound.hpp"

#include <algorithm>
#include <optional>

#include "core/metrics.hpp"
#include "ilp/formulation.hpp"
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

Relaxed relax_at(const Problem& problem, const Options& options, Time ii, Purpose purpose,
                 const std::function<Relaxed(const ModelSpec&)>& relax) {
  const ModelSpec whole = whole_model(problem, options, ii);
  const std::optional<ModelSpec> narrow = narrowed(problem, whole, infinity);
  if (!narrow) {
    return {.refuted = true};
  }
  // The strengthened rows imply the narrow windows. For the plain rows they would raise the value.
  const ModelSpec& spec = is_strengthened(options.formulation) ? *narrow : whole;
  require_tractable(problem, spec, purpose);
  Relaxed relaxed = relax(spec);

  Schedule earliest{.ii = ii, .alternatives = std::vector<int>(narrow->windows.size())};
  for (const Window& window : narrow->windows) {
    earliest.starts.push_back(window.earliest);
  }
  const auto least = static_cast<double>(objective_value(problem, earliest, options.objective));
  relaxed.objective_bound = std::max(relaxed.objective_bound, least);
  return relaxed;
}

Relaxation lp_relaxation(const Problem& problem, const Options& options, Budget& budget) {
  return [&problem, &options, &budget](Time ii) {
    return relax_at(problem, options, ii, Purpose::relax, [&](const ModelSpec& spec) {
      return solve_linear(problem, spec, budget).relaxed;
    });
  };
}

}  // namespace loopfold::ilp
