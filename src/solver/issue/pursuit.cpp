#include "solver/issue/pursuit.hpp"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "solver/core/colouring.hpp"
#include "solver/core/luby.hpp"
#include "solver/core/metrics.hpp"
#include "solver/core/tuning.hpp"
#include "solver/issue/relaxed_search.hpp"
#include "solver/issue/seating.hpp"
#include "solver/model/rules.hpp"

namespace loopfold::issue {

Context::Context(const Task& given, const Loop& loop, const Problem& stated)
    : task(given),
      order(stated, loop),
      relaxation(order),
      fine(order, relaxation),
      random(given.options.seed) {}

bool Context::offer(Schedule schedule) {
  const auto is_valid = [&] {
    std::vector<std::string> violations;
    model::check_rules(order.stated, schedule, violations);
    task.budget.spend(tuning::verifying_ticks * order.size());
    return violations.empty();
  };
  place_kernel(order, schedule);
  if (!is_valid()) {
    Schedule coloured = in_positions(schedule, order.width);
    if (fine.loop.webs.empty() || !assign_registers(fine.loop, coloured)) {
      return false;
    }
    schedule.registers = std::move(coloured.registers);
    if (!is_valid()) {
      return false;
    }
  }
  task.incumbent.offer(std::move(schedule));
  return true;
}

const breakout::Bundles& Context::bundles() {
  if (!bundles_) {
    std::vector<bool> limited;
    for (const RegisterFile& file : fine.problem.register_files) {
      limited.push_back(file.capacity.has_value());
    }
    bundles_.emplace(fine.loop, limited);
  }
  return *bundles_;
}

const units::Pooling* Context::pooling() {
  if (!pooling_) {
    pooling_.emplace(units::Pooling::of(relaxation.problem));
  }
  return *pooling_ ? &**pooling_ : nullptr;
}

void Pursuit::aim(const Goal& goal) {
  const Goal former = std::exchange(goal_, goal);
  if (goal == former) {
    return;
  }
  const bool narrows =
      goal.ii == former.ii && goal.objective == former.objective && goal.target < former.target;
  if (narrows && probe_ && goal.objective == Objective::overlap) {
    probe_->lower_overlap(goal.target, *context_.task.incumbent.schedule());
  } else {
    probe_.reset();
    is_declined_ = false;
    scope_ = {.assigns = exact::RegisterChoice::count_clauses(context_.order.loop.webs) <=
                         tuning::most_eager_sharing_clauses};
  }
  repair_.reset();
  restarts_ = 0;
}

bool Pursuit::is_settled() const {
  const Incumbent& incumbent = context_.task.incumbent;
  if (goal_.objective == Objective::none) {
    return incumbent.ii() <= goal_.ii || incumbent.next_open_ii(goal_.ii) > goal_.ii;
  }
  return incumbent.value() <= goal_.target ||
         incumbent.objective_lower_bound(goal_.ii) > goal_.target;
}

// A short schedule has little overlap too.
std::optional<Schedule> Pursuit::relax_anew(Budget& budget) {
  Incumbent& incumbent = context_.task.incumbent;
  const Objective objective =
      goal_.objective == Objective::none ? Objective::none : Objective::length;
  RelaxedSearch search(context_.order, context_.relaxation, context_.task.options, goal_.ii,
                       objective, context_.random.next());
  budget.spend(tuning::call_ticks * context_.order.size());
  search.take_turn(budget, tuning::relaxing_ticks * context_.order.size() * luby(restarts_ / 2));
  if (search.incumbent().status() == Status::infeasible) {
    incumbent.refute(goal_.ii, goal_.ii);
  } else if (goal_.objective == Objective::length) {
    incumbent.raise_objective_bound(goal_.ii, search.incumbent().objective_lower_bound(goal_.ii));
  }
  std::optional<Schedule> found = search.schedule();
  if (found) {
    context_.offer(*found);
  }
  return found;
}

std::optional<Schedule> Pursuit::nearest() const {
  std::optional<Schedule> known = context_.task.incumbent.schedule();
  const std::optional<Schedule>& relaxed = context_.relaxed;
  const auto apart = [&](const Schedule& schedule) { return std::abs(schedule.ii - goal_.ii); };
  // Once the relaxation's own has failed, the best schedule gets its turns.
  if (relaxed && (!known || (apart(*relaxed) < apart(*known) && restarts_ % 4 != 2))) {
    known = relaxed;
  }
  if (known && known->ii != goal_.ii) {
    // In positions, squeezing keeps the order and so the registers.
    Schedule fine = in_positions(*known, context_.order.width);
    for (Time& start : fine.starts) {
      start = saturate(Wide{start} * goal_.ii / known->ii);
    }
    fine.ii = goal_.ii * context_.order.width;
    known = in_cycles(std::move(fine), context_.order.width);
  }
  return known;
}

void Pursuit::begin_repair(const Schedule& start) {
  repair_ = std::make_unique<Repair>(context_.order, context_.relaxation, context_.fine,
                                     context_.bundles(), start, context_.random.next());
  patience_ =
      context_.order.width * tuning::repair_patience * context_.order.size() * luby(restarts_++);
  if (!repair_->aim(goal_)) {
    repair_.reset();
  }
}

bool Pursuit::restart(Budget& budget) {
  std::optional<Schedule> start = nearest();
  if (!start || restarts_ % 2 == 1) {
    if (std::optional<Schedule> fresh = relax_anew(budget)) {
      start = std::move(fresh);
      // In a full file, registers that were given by cycles can be harder to mend than to give
      // anew.
      if (restarts_ % 4 == 1) {
        start->registers.clear();
      }
    }
  }
  if (!start || is_settled() || !context_.fine.suits(goal_.ii)) {
    ++restarts_;
    return false;
  }
  place_kernel(context_.order, *start);
  budget.spend(tuning::verifying_ticks * context_.order.size());
  begin_repair(*start);
  return true;
}

bool Pursuit::search_locally(const Goal& goal, std::int64_t ticks) {
  aim(goal);
  Budget budget = context_.task.budget.part(ticks);
  while (!is_settled() && !budget.exhausted()) {
    if (!repair_ || patience_ <= 0) {
      if (!restart(budget)) {
        break;
      }
      continue;
    }
    budget.monitor().resume("repair");
    Budget part = budget.part(patience_);
    const std::optional<Schedule> found = repair_->run(part);
    patience_ -= part.spent();
    if (found) {
      context_.offer(*found);
      repair_.reset();
    }
  }
  return is_settled();
}

bool Pursuit::search_exactly(const Goal& goal, std::int64_t ticks) {
  aim(goal);
  const Task& task = context_.task;
  task.budget.monitor().resume("exact search in positions");
  if (!probe_ && !is_declined_ && !is_settled()) {
    if (std::optional<Schedule> guide = nearest()) {
      place_kernel(context_.order, *guide);
      probe_ = std::make_unique<Probe>(context_.order, context_.relaxation, context_.pooling(),
                                       goal, *guide, scope_, task.budget);
    }
  }
  if (!probe_ || is_settled()) {
    return is_settled();
  }
  Budget budget = task.budget.part(ticks);
  const Probe::Answer answer = probe_->run(budget);
  if (answer == Probe::Answer::refuted && !probe_->is_complete()) {
    scope_.is_wide = true;
    probe_.reset();
  } else if (answer == Probe::Answer::refuted && goal.objective == Objective::none) {
    task.incumbent.refute(goal.ii, goal.ii);
  } else if (answer == Probe::Answer::refuted) {
    task.incumbent.raise_objective_bound(goal.ii, goal.target + 1);
  } else if (answer == Probe::Answer::found && !context_.offer(probe_->schedule())) {
    // Only its registers are missing, which the local search can mostly give it.
    if (context_.fine.suits(goal.ii)) {
      begin_repair(probe_->schedule());
    }
    is_declined_ = std::exchange(scope_.assigns, true);
    probe_.reset();
  } else if (answer == Probe::Answer::declined) {
    is_declined_ = true;
    probe_.reset();
  }
  return is_settled();
}

}  // namespace loopfold::issue
