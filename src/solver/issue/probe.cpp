#include "solver/issue/probe.hpp"

#include <algorithm>
#include <utility>

#include "solver/core/metrics.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::issue {
namespace {

// Even one that holds nothing scarce needs a position.
exact::Workload workload_of_all(const Problem& problem, Time ii) {
  exact::Workload workload = exact::make_workload(problem, ii, std::nullopt);
  for (int op = 0; op < count(problem.operations); ++op) {
    if (workload.task_of[op] < 0) {
      workload.task_of[op] = workload.tasks.add_operation({});
      workload.operation_of.push_back(op);
      workload.kind.push_back(workload.task_of[op]);
    }
  }
  return workload;
}

// Take a run of empty stages beyond those that any rule names. If it is longer than every latency
// and than the distance of every read, what follows it can move up by one stage: no lifetime grows,
// and nothing changes modulo the II.
std::int64_t most_useful_stages(const Order& order, Time ii) {
  std::int64_t named = 0;
  std::int64_t run = 0;
  for (const Operation& operation : order.problem.operations) {
    named = std::max({named, operation.min_stage.value_or(0), operation.home_stage.value_or(0)});
  }
  for (const Dependence& arc : order.dependences) {
    const bool is_read = arc.kind == DependenceKind::data || arc.forwarded_at;
    run = std::max({run, ceil_div(arc.latency, ii), is_read ? arc.distance : 0});
  }
  return named + 1 + order.size() * (run + 1);
}

}  // namespace

Probe::Probe(const Order& order, const Relaxation& relaxation, const units::Pooling* pooling,
             const Goal& goal, const Schedule& guide, Scope scope, Budget& budget)
    : order_(order),
      pooling_(pooling),
      problem_(pooling != nullptr ? pooling->problem() : relaxation.problem) {
  confine(goal, scope.is_wide ? infinity : stage_count(guide) + tuning::spare_stages);
  answer_ = build(relaxation, goal, scope.assigns, budget);
  if (answer_ == Answer::paused) {
    follow(guide);
  }
}

// The limit also ties all times together, so that no part is shifted apart from the others.
void Probe::confine(const Goal& goal, std::int64_t most_stages) {
  Limits& limits = problem_.limits;
  if (goal.objective == Objective::length) {
    limits.max_length = std::min(goal.target, limits.max_length.value_or(infinity));
  }
  std::int64_t stages = 0;
  for (Operation& operation : problem_.operations) {
    stages = std::max(stages, operation.max_stage.value_or(infinity) + 1);
    operation.min_stage =
        order_.is_staged() ? operation.min_stage.value_or(0) : operation.min_stage;
  }
  stages = std::min(stages, limits.max_stages.value_or(infinity));
  if (limits.max_length && !order_.is_staged()) {
    stages = std::min(stages, *limits.max_length / goal.ii + 1);
  }
  stages = std::min(stages, most_useful_stages(order_, goal.ii));
  is_complete_ = stages <= most_stages;
  limits.max_stages = std::min(stages, most_stages);
}

Probe::Answer Probe::build(const Relaxation& relaxation, const Goal& goal, bool assigns,
                           Budget& budget) {
  const std::int64_t clauses = assigns ? exact::RegisterChoice::count_clauses(order_.loop.webs) : 0;
  if (goal.ii > exact::Grid::max_ii || clauses > tuning::most_sharing_clauses) {
    return Answer::declined;
  }
  loop_.emplace(problem_);
  workload_ = workload_of_all(problem_, goal.ii);
  // Without weights, that objective only puts cycle 0 at time 0.
  const exact::Subproblem subproblem{
      .ii = goal.ii,
      .objective = order_.is_staged() ? Objective::weighted : Objective::none,
      .is_extended = true};
  projection_.emplace(*loop_, workload_, subproblem, false, budget);
  if (projection_->state() != exact::Projection::State::open) {
    return projection_->state() == exact::Projection::State::refuted ? Answer::refuted
                                                                     : Answer::declined;
  }
  matrix_ = projection_->take_matrix();
  if (!exact::Tightening(workload_, matrix_, budget).windows() ||
      !positions_.emplace(order_, relaxation, workload_, matrix_, goal, assigns).is_open()) {
    return Answer::refuted;
  }
  budget.spend(tuning::ticks_per_sharing_clause * clauses);
  model_ = workload_.has_too_many_alternatives()
               ? nullptr
               : exact::make_slot_model(workload_, matrix_, 0, budget, &*positions_);
  return model_ ? Answer::paused : Answer::declined;
}

void Probe::follow(const Schedule& guide) {
  const exact::Assignment assignment =
      projection_->restrict(pooling_ != nullptr ? pooling_->pool(guide) : guide);
  model_->follow(assignment);
  positions_->prefer(guide, assignment.times);
}

void Probe::lower_overlap(std::int64_t target, const Schedule& guide) {
  if (answer_ == Answer::paused) {
    follow(guide);
    positions_->lower_overlap(target);
  }
}

Probe::Answer Probe::run(Budget& budget) {
  if (answer_ == Answer::paused) {
    const search::Outcome outcome = model_->run(budget);
    if (outcome == search::Outcome::found) {
      return Answer::found;
    }
    answer_ = outcome == search::Outcome::refuted     ? Answer::refuted
              : outcome == search::Outcome::abandoned ? Answer::declined
                                                      : Answer::paused;
  }
  return answer_;
}

Schedule Probe::schedule() const {
  Schedule found = positions_->read();
  Schedule units{found.ii, found.starts, std::vector<int>(order_.size())};
  const std::vector<int> modes = model_->solution().modes;
  for (int task = 0; task < count(modes); ++task) {
    units.alternatives[workload_.operation_of[task]] = modes[task];
  }
  normalise(units);
  found.alternatives =
      (pooling_ != nullptr ? pooling_->assign_units(std::move(units)) : units).alternatives;
  return found;
}

}  // namespace loopfold::issue
