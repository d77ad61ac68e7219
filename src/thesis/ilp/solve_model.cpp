#include "thesis/ilp/solve_model.hpp"

#include <fmt/core.h>

#include <cassert>
#include <string_view>
#include <utility>
#include <vector>

#include "loopfold/error.hpp"
#include "loopfold/names.hpp"
#include "thesis/ilp/formulation.hpp"
#include "thesis/ilp/refusal.hpp"

namespace loopfold::ilp {

void require_cbc(Method method) {
  if (!lp::has_cbc) {
    throw Error(
        fmt::format("the method '{}' needs the CBC solver, and this build has none; use the method "
                    "'auto', or rebuild with LOOPFOLD_WITH_CBC=ON",
                    to_string(method)));
  }
}

namespace {

std::string_view outcome_of(const ModelResult& result, const Goal& goal) {
  if (result.schedule) {
    return result.finished ? "the model's best schedule" : "a schedule";
  }
  if (result.finished) {
    return goal.below < infinity ? "the model has no better schedule" : "the model has no schedule";
  }
  return result.refusal ? "the model is too large" : "undecided when its budget ended";
}

ModelResult build_and_solve(const Problem& problem, const ModelSpec& spec, const Goal& goal,
                            Budget& budget) {
  budget.spend(ticks_for_windows(problem));
  const std::optional<ModelSpec> narrow =
      spec.form == Form::printed ? spec : narrowed(problem, spec, goal.below);
  if (!narrow) {
    return {.objective_bound = goal.below, .finished = true};
  }
  if (auto reason = refusal(problem, *narrow, Purpose::solve)) {
    return {.refusal = std::move(reason)};
  }
  if (budget.exhausted()) {
    return {};
  }
  const ScheduleModel model(problem, *narrow);
  const lp::IntegerAnswer answer = lp::solve_integer(model.program(), goal, budget);
  ModelResult result{.objective_bound = answer.bound, .finished = answer.finished};
  if (answer.values) {
    result.schedule = Schedule{.ii = spec.ii,
                               .starts = model.starts(*answer.values),
                               .alternatives = std::vector<int>(problem.operations.size())};
  }
  return result;
}

}  // namespace

ModelResult solve_model(const Problem& problem, const ModelSpec& spec, const Goal& goal,
                        Budget& budget) {
  ModelResult result = build_and_solve(problem, spec, goal, budget);
  assert(result.objective_bound <= goal.below);
  budget.monitor().tried(spec.ii, outcome_of(result, goal));
  return result;
}

}  // namespace loopfold::ilp
