#include "thesis/ilp/lp_bound.hpp"

#include <algorithm>
#include <cassert>
#include <optional>
#include <vector>

#include "solver/core/metrics.hpp"
#include "thesis/lp/relaxation.hpp"

namespace loopfold::ilp {

LinearSolution::LinearSolution(const Problem& problem, const ModelSpec& spec, Budget& budget)
    : model_(problem, spec), simplex_(model_.program()) {
  if (spec.form != Form::printed) {
    simplex_.warm_up(late_columns(problem, spec, model_), budget);
  }
  relaxed_ = lp::solve_relaxation(model_.program(), simplex_, budget);
}

double LinearSolution::share(int operation, Time slot) const {
  assert(is_optimal());
  double share = 0;
  for (const auto& [column, coefficient] : model_.starts_in_slot(operation, slot)) {
    share += static_cast<double>(coefficient) * simplex_.values()[column];
  }
  return share;
}

Relaxed relax_at(const Problem& problem, const Options& options, Time ii, Purpose purpose,
                 Budget& budget, const std::function<Relaxed(const ModelSpec&)>& relax) {
  budget.spend(ticks_for_windows(problem));
  const ModelSpec whole = whole_model(problem, options, ii);
  const std::optional<ModelSpec> narrow = narrowed(problem, whole, infinity);
  if (!narrow) {
    return {.refuted = true};
  }
  if (options.published) {
    require_tractable(problem, whole, purpose);
    return relax(whole);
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
    return relax_at(problem, options, ii, Purpose::relax, budget, [&](const ModelSpec& spec) {
      return LinearSolution(problem, spec, budget).relaxed();
    });
  };
}

}  // namespace loopfold::ilp
