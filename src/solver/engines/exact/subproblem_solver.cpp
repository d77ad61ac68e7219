#include "solver/engines/exact/subproblem_solver.hpp"

#include <algorithm>
#include <cassert>
#include <stdexcept>
#include <utility>

#include "solver/core/tuning.hpp"
#include "solver/engines/exact/order/order_model.hpp"
#include "solver/engines/exact/slots/slot_model.hpp"
#include "solver/engines/exact/symmetry.hpp"

namespace loopfold::exact {

SubproblemSolver::SubproblemSolver(const Loop& loop, const Workload& workload,
                                   const Subproblem& subproblem, const Tactics& tactics,
                                   const SubproblemSolver* wider, Budget& budget)
    : loop_(loop),
      workload_(workload),
      subproblem_(subproblem),
      tactics_(tactics),
      refuted_until_(subproblem.ii),
      depth_(tactics.preparation != Preparation::none && tactics.extension == nullptr
                 ? 0
                 : tuning::most_deepenings) {
  const std::int64_t before = budget.spent();
  if (wider != nullptr && subproblem.objective == Objective::length &&
      (wider->is_wider_than(subproblem) || wider->subproblem_ == subproblem) && !wider->outcome_) {
    projection_ = wider->projection_;
    matrix_ = wider->matrix_;
    budget.spend(std::int64_t{matrix_.size()} * matrix_.size());
    if (!impose_target(matrix_)) {
      outcome_ = Outcome::refuted;
    }
  } else {
    project(budget);
  }
  const bool plunges =
      tactics.preparation == Preparation::none ||
      (tactics.preparation == Preparation::when_it_pays && tactics.model == ModelKind::automatic &&
       workload.is_tiny() && slots_are_natural());
  if (!outcome_ && !matrix_.parametric() && !plunges && !tighten(matrix_, budget)) {
    outcome_ = Outcome::refuted;
    // Tightening counts the work of one iteration, whatever the II.
    refutes_below_ = subproblem.objective == Objective::none && projection_->holds_below();
  }
  if (!outcome_ && tactics.extension != nullptr && !tactics.extension->attach(matrix_)) {
    outcome_ = Outcome::refuted;
  }
  preparation_ = budget.spent() - before;
}

bool SubproblemSolver::slots_are_natural() const {
  return tactics_.model == ModelKind::automatic ? workload_.has_few_slots(subproblem_.ii)
                                                : tactics_.model == ModelKind::slots;
}

void SubproblemSolver::project(Budget& budget) {
  const bool any_schedule = subproblem_.objective == Objective::none;
  const bool parametric = any_schedule && !slots_are_natural() &&
                          loop_.features.are(model::supported::by_parametric_search);
  auto projection = std::make_shared<Projection>(loop_, workload_, subproblem_, parametric, budget);
  // Only at one II can wide windows be narrowed.
  if (parametric &&
      (projection->state() == Projection::State::too_large || projection->has_wide_windows())) {
    projection = std::make_shared<Projection>(loop_, workload_, subproblem_, false, budget);
  }
  if (projection->state() == Projection::State::too_large) {
    outcome_ = Outcome::declined;
  } else if (projection->state() == Projection::State::refuted) {
    outcome_ = Outcome::refuted;
    refuted_until_ = any_schedule ? projection->refuted_until() : subproblem_.ii;
  } else {
    matrix_ = projection->take_matrix();
    projection_ = std::move(projection);
  }
}

bool SubproblemSolver::impose_target(DistanceMatrix& matrix) const {
  matrix.subproblem = subproblem_;
  return matrix.end < 0 || matrix.least.require(matrix.end, matrix.zero, -subproblem_.target);
}

std::int64_t SubproblemSolver::objective_bound() const {
  if (outcome_ == Outcome::refuted) {
    return subproblem_.target + 1;
  }
  return outcome_ || matrix_.end < 0 ? 0 : matrix_.earliest(matrix_.end);
}

std::int64_t SubproblemSolver::cost_of_deepening() const {
  if (tactics_.preparation == Preparation::all_at_once) {
    return 0;
  }
  const std::int64_t size = matrix_.size();
  return (size * size * count(workload_.kind) * 2 + tuning::deepening_delay) << (2 * depth_);
}

// A parametric proof may reach over many IIs, but it cannot count. If it does not come quickly,
// one II at a time is the better trade.
void SubproblemSolver::deepen(Budget& budget) {
  ++depth_;
  DistanceMatrix matrix = matrix_;
  matrix.slope = {};
  if (!impose_target(matrix) || !order_copies(workload_, matrix, budget) ||
      !tighten(matrix, budget)) {
    outcome_ = Outcome::refuted;
  } else if (matrix.least == matrix_.least) {
    depth_ = tuning::most_deepenings;
  } else {
    models_.clear();
    matrix_ = std::move(matrix);
    build_models(budget);
  }
}

void SubproblemSolver::build_models(Budget& budget) {
  if (workload_.has_too_many_alternatives()) {
    return;
  }
  const auto add = [&](std::unique_ptr<Model> model) {
    if (model) {
      model->set_style(tactics_.style);
      if (tactics_.known != nullptr) {
        model->know(known_within(matrix_));
      }
      models_.push_back(std::move(model));
    }
  };
  if (slots_are_natural()) {
    add(make_slot_model(workload_, matrix_, tactics_.seed, budget, tactics_.extension));
  }
  const bool automatic = tactics_.model == ModelKind::automatic;
  if (tactics_.model == ModelKind::order ||
      (automatic && (models_.empty() || subproblem_.objective == Objective::lifetimes ||
                     subproblem_.objective == Objective::stalls))) {
    add(make_order_model(workload_, matrix_, budget));
  }
  if (automatic && models_.empty() && !slots_are_natural()) {
    add(make_slot_model(workload_, matrix_, tactics_.seed, budget));
  }
  if (guide_) {
    follow(*guide_);
  }
}

Outcome SubproblemSolver::run(Budget& budget, std::int64_t ticks) {
  if (!outcome_ && searched_ == 0 && !budget.exhausted()) {
    const std::int64_t before = budget.spent();
    if (impose_target(matrix_)) {
      build_models(budget);
    } else {
      outcome_ = Outcome::refuted;
    }
    ticks = std::max(ticks, 2 * (preparation_ + budget.spent() - before));
    searched_ = 1;
  }
  const std::int64_t until = searched_ + ticks;
  while (!outcome_ && searched_ < until && !budget.exhausted()) {
    const std::int64_t stop =
        depth_ < tuning::most_deepenings ? std::min(until, cost_of_deepening()) : until;
    if (depth_ < tuning::most_deepenings && (models_.empty() || searched_ >= stop)) {
      deepen(budget);
    } else if (models_.empty()) {
      outcome_ = Outcome::declined;
    } else if (search(budget, stop - searched_)) {
      return Outcome::found;
    }
  }
  return outcome_.value_or(Outcome::paused);
}

// True if it found a schedule.
bool SubproblemSolver::search(Budget& budget, std::int64_t ticks) {
  for (std::unique_ptr<Model>& model : models_) {
    Budget part = budget.part(ticks / count(models_) + 100);
    const search::Outcome outcome = model->run(part);
    searched_ += part.spent();
    if (outcome == search::Outcome::found) {
      const Assignment solution = model->solution();
      assert(matrix_.least.admits(solution.times));
      schedule_ = projection_->complete(solution);
      return true;
    }
    if (outcome == search::Outcome::refuted) {
      refuted_until_ = model->refuted_until();
      assert(refuted_until_ >= subproblem_.ii);
      outcome_ = Outcome::refuted;
      break;
    }
    if (outcome == search::Outcome::abandoned) {
      models_.erase(std::ranges::find(models_, model));
      break;
    }
  }
  return false;
}

bool SubproblemSolver::is_wider_than(const Subproblem& subproblem) const {
  Subproblem same = subproblem;
  same.target = subproblem_.target;
  return !outcome_ && same == subproblem_ && subproblem.target < subproblem_.target;
}

void SubproblemSolver::lower_target(std::int64_t target) {
  assert(subproblem_.objective != Objective::none && target < subproblem_.target);
  subproblem_.target = target;
  for (const std::unique_ptr<Model>& model : models_) {
    if (tactics_.known != nullptr) {
      model->know(known_within(matrix_));
    }
    model->lower_target(target);
  }
}

void SubproblemSolver::follow(Schedule schedule) {
  guide_ = std::move(schedule);
  for (const std::unique_ptr<Model>& model : models_) {
    const Assignment assignment = projection_->restrict(*guide_);
    model->follow(assignment);
    if (tactics_.extension != nullptr) {
      tactics_.extension->prefer(*guide_, assignment.times);
    }
  }
}

// Breaking a symmetry, or narrowing a wide window, may rightly have excluded it.
std::optional<Assignment> SubproblemSolver::known_within(const DistanceMatrix& matrix) const {
  const Schedule* const known = tactics_.known;
  if (known == nullptr || known->ii != subproblem_.ii ||
      objective_value(loop_, *known, subproblem_.objective) > subproblem_.target) {
    return std::nullopt;
  }
  Assignment assignment = projection_->restrict(*known);
  return matrix.least.admits(assignment.times) ? std::optional(std::move(assignment))
                                               : std::nullopt;
}

bool SubproblemSolver::tighten(DistanceMatrix& matrix, Budget& budget) const {
  const std::optional<Assignment> known = known_within(matrix);
  const bool is_open = Tightening(workload_, matrix, budget).windows();
  if (known && !(is_open && matrix.least.admits(known->times))) {
    throw std::logic_error("tightening excludes a known schedule");
  }
  return is_open;
}

}  // namespace loopfold::exact
