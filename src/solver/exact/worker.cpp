#include "solver/exact/worker.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "solver/bounds/horizon.hpp"
#include "solver/bounds/objective.hpp"
#include "solver/core/tuning.hpp"
#include "solver/exact/tightening.hpp"

namespace loopfold::exact {

void Worker::End::adapt(Answer answer, Answer hoped_for, bool was_easy) {
  pauses = answer == Answer::paused ? pauses + 1 : 0;
  if (answer == hoped_for && was_easy) {
    stride = std::min(2 * stride + 1, infinity);
  } else if (answer != Answer::paused || pauses % tuning::stride_patience == 0) {
    stride /= answer == hoped_for ? 2 : 4;
  }
}

Worker::Worker(const Task& task, const Loop& loop, const Workload& workload, const Tactics& tactics)
    : task_(task), loop_(loop), workload_(workload), tactics_(tactics) {}

bool Worker::objective_is_open() {
  const Time ii = task_.incumbent.ii();
  const auto has_gap = [&] {
    return task_.incumbent.objective_lower_bound(ii) < task_.incumbent.value();
  };
  if (ii == infinity || task_.budget.exhausted()) {
    return false;
  }
  if (std::exchange(surveyed_ii_, ii) != ii && has_gap()) {
    survey_objective();
  }
  return has_gap();
}

void Worker::survey_objective() {
  Incumbent& incumbent = task_.incumbent;
  const Time ii = incumbent.ii();
  const Objective objective = task_.options.objective;
  least_objective_ = {};
  better_objective_ = {};
  survey_.reset();
  if (incumbent.objective_lower_bound(ii) == 0) {
    incumbent.raise_objective_bound(
        ii, bounds::objective_bound(task_.problem, loop_.graph, ii, objective));
  }
  const bool pays = !workload_.is_tiny() || loop_.size() > 2 * count(workload_.kind);
  if (objective == Objective::length && pays &&
      incumbent.objective_lower_bound(ii) < incumbent.value()) {
    survey_ = make_solver(ask_for(incumbent.value() - 1));
    incumbent.raise_objective_bound(ii, survey_->objective_bound());
  }
  // Long uses make every value a little different, so single steps would be wasted.
  const std::int64_t gap = incumbent.value() - incumbent.objective_lower_bound(ii);
  least_objective_.stride = workload_.has_few_slots(ii) ? 0 : gap / 8;
}

Subproblem Worker::ask(Time ii) const {
  return with_assignment({ii, Objective::none, 0, ii < relaxed_below_});
}

Subproblem Worker::with_assignment(Subproblem subproblem) const {
  subproblem.assigns = std::ranges::count(uncoloured_, subproblem) > 0;
  return subproblem;
}

Subproblem Worker::ask_for(std::int64_t target) const {
  const Objective objective = task_.options.objective;
  return with_assignment({surveyed_ii_, objective, target,
                          surveyed_ii_ < relaxed_below_ && objective != Objective::registers,
                          floors_ii_ == surveyed_ii_ ? floors_ : std::vector<std::int64_t>{}});
}

std::unique_ptr<SubproblemSolver> Worker::make_solver(const Subproblem& subproblem) const {
  return std::make_unique<SubproblemSolver>(loop_, workload_, subproblem, tactics_, survey_.get(),
                                            task_.budget);
}

void Worker::aim(End& end, const Subproblem& subproblem) {
  if (end.asks(subproblem)) {
    return;
  }
  end.solver.reset();
  if (end.declined != subproblem) {
    end.solver = make_solver(subproblem);
  }
}

bool Worker::offer(const Schedule& schedule) {
  const auto holds = [&](const Dependence& arc) {
    return schedule.starts[arc.to] - schedule.starts[arc.from] >= lag(arc, schedule.ii);
  };
  return std::ranges::all_of(task_.problem.dependences, holds) && task_.incumbent.offer(schedule);
}

SubproblemSolver::Answer Worker::pursue(End& end, std::int64_t ticks) {
  if (!end.solver) {
    return Answer::declined;
  }
  const Subproblem subproblem = end.solver->subproblem();
  Answer answer = end.solver->run(task_.budget, ticks);
  if (answer == Answer::refuted) {
    record_refutation(*end.solver);
    end.solver.reset();
  } else if (answer == Answer::found && !offer(end.solver->schedule())) {
    // Only a rule left out, or numbers too large for the flow, can make it no improvement.
    const bool lacks_registers = !subproblem.relaxed && !subproblem.assigns && !loop_.webs.empty();
    answer = subproblem.relaxed || lacks_registers ? Answer::found : Answer::declined;
    if (lacks_registers) {
      uncoloured_.push_back(subproblem);
    }
    relaxed_below_ = std::min(relaxed_below_, subproblem.ii);
    end.solver.reset();
  }
  if (answer == Answer::declined) {
    end.declined = subproblem;
    end.solver.reset();
  }
  log_answer(subproblem, answer);
  worked_ = worked_ || answer != Answer::declined;
  return answer;
}

void Worker::log_answer(const Subproblem& subproblem, Answer answer) const {
  constexpr std::array outcomes{"a schedule", "refuted", "open so far", "too large to search"};
  const char* const outcome = outcomes[static_cast<int>(answer)];
  if (subproblem.objective == Objective::none) {
    task_.budget.monitor().tried(subproblem.ii, outcome);
  } else {
    task_.budget.monitor().log("II {}, objective at most {}: {}", subproblem.ii, subproblem.target,
                               outcome);
  }
}

void Worker::record_refutation(const SubproblemSolver& solver) {
  const Subproblem& subproblem = solver.subproblem();
  if (subproblem.objective != Objective::none) {
    task_.incumbent.raise_objective_bound(subproblem.ii, subproblem.target + 1);
    return;
  }
  const bool covers_lower =
      subproblem.ii > task_.incumbent.ii_lower_bound() && bounds::feasibility_is_monotone(loop_);
  task_.incumbent.refute(covers_lower ? 1 : subproblem.ii,
                         std::min(solver.refuted_until(), task_.incumbent.last_open_ii()));
}

// Gallops, then bisects. Without registers, what tightening refutes it refutes for all below.
void Worker::raise_ii_by_tightening() {
  if (!loop_.features.are(model::supported::by_falling_distances)) {
    return;
  }
  const auto refutes = [&](Time ii) {
    Projection projection(loop_, workload_, {ii, Objective::none, 0, true}, true, task_.budget);
    if (projection.state() != Projection::State::open) {
      return projection.state() == Projection::State::refuted;
    }
    DistanceMatrix matrix = projection.take_matrix();
    return !Tightening(workload_, matrix, task_.budget).windows();
  };
  Time stands = task_.incumbent.last_open_ii() + 1;
  for (Time step = 1; task_.incumbent.ii_lower_bound() < stands && !task_.budget.exhausted();) {
    const Time least = task_.incumbent.ii_lower_bound();
    const Time ii = least + std::min(step, (stands - least) / 2);
    if (refutes(ii)) {
      task_.incumbent.refute(1, ii);
      step = std::min(4 * step, infinity / 4);
    } else {
      stands = ii;
    }
  }
}

void Worker::settle_least_ii(std::int64_t ticks) {
  task_.budget.monitor().resume("exact search");
  while (task_.incumbent.ii_is_open() && ticks > 0 && !task_.budget.exhausted()) {
    // Where one refutation covers every II below it, a run of them lengthens the stride.
    const Time least = task_.incumbent.ii_lower_bound();
    const Time room = std::min(task_.incumbent.last_open_ii() - least, least / 4);
    least_ii_.stride = refutations_ >= 2 && bounds::feasibility_is_monotone(loop_)
                           ? std::min(least_ii_.stride, room / 2)
                           : 0;
    aim(least_ii_, ask(least + least_ii_.stride));
    const std::int64_t before = task_.budget.spent();
    const Answer answer = pursue(least_ii_, ticks);
    least_ii_.adapt(answer, Answer::refuted, true);
    if (answer == Answer::paused || answer == Answer::declined) {
      return;
    }
    const bool by_search = task_.budget.spent() > before;
    ticks -= by_search ? task_.budget.spent() - before : ticks / 8 + 1;
    refutations_ += answer == Answer::refuted ? 1 : 0;
    if (refutations_ >= 2 && task_.incumbent.ii_is_open() && !std::exchange(tightened_ii_, true)) {
      raise_ii_by_tightening();
    }
  }
}

// Near the bound it tries the next better II. Across a wide gap each turn tries another point.
void Worker::lower_ii(std::int64_t ticks) {
  constexpr std::array eighths{2, 4, 1, 7};
  const std::int64_t until = task_.budget.spent() + ticks;
  while (task_.budget.spent() < until && task_.incumbent.ii_is_open() &&
         !task_.budget.exhausted()) {
    const Time least = task_.incumbent.ii_lower_bound();
    const Time last = std::min(task_.incumbent.last_open_ii(),
                               saturating_product(least, std::min(2 + turns_, 1000)));
    Time ii = last - least <= tuning::narrow_ii_gap
                  ? last
                  : least + 1 + saturate(Wide{last - least} * eighths[turns_ % 4] / 8);
    while (ii > least && task_.incumbent.next_open_ii(ii) > last) {
      ii = least + (ii - least) / 2;
    }
    if (ii <= least) {
      return;
    }
    aim(better_ii_, ask(task_.incumbent.next_open_ii(ii)));
    const Answer answer = pursue(better_ii_, ticks);
    if (answer == Answer::paused || answer == Answer::declined) {
      return;
    }
  }
}

void Worker::raise_objective(std::int64_t ticks) {
  const std::int64_t until = task_.budget.spent() + ticks;
  do {
    if (!objective_is_open()) {
      return;
    }
    End& end = least_objective_;
    const std::int64_t least = task_.incumbent.objective_lower_bound(surveyed_ii_);
    const std::int64_t gap = task_.incumbent.value() - least;
    if (gap == 1 && better_objective_.asks(ask_for(least))) {
      return;
    }
    end.stride = std::min(end.stride, (gap - 1) / 2);
    aim(end, ask_for(least + end.stride));
    const std::int64_t before = task_.budget.spent();
    const Answer answer = pursue(end, ticks);
    end.adapt(answer, Answer::refuted,
              end.pauses == 0 && task_.budget.spent() - before < ticks / 2);
    if (answer == Answer::paused || answer == Answer::declined) {
      return;
    }
    end.solver.reset();
  } while (task_.budget.spent() < until);
}

void Worker::lower_objective(std::int64_t ticks) {
  const std::int64_t until = task_.budget.spent() + ticks;
  do {
    if (!objective_is_open()) {
      return;
    }
    End& end = better_objective_;
    const std::int64_t gap =
        task_.incumbent.value() - task_.incumbent.objective_lower_bound(surveyed_ii_);
    end.stride = std::min(end.stride, (gap - 1) / 2);
    const Subproblem subproblem = ask_for(task_.incumbent.value() - 1 - end.stride);
    if (least_objective_.asks(subproblem)) {
      end.solver = std::move(least_objective_.solver);
    } else if (!end.asks(subproblem)) {
      if (end.solver && end.solver->is_wider_than(subproblem)) {
        end.solver->lower_target(subproblem.target);
      }
      aim(end, subproblem);
      if (end.solver) {
        end.solver->follow(*task_.incumbent.schedule());
      }
    }
    const Answer answer = pursue(end, ticks);
    end.adapt(answer, Answer::found, end.pauses == 0);
    if (answer == Answer::paused || answer == Answer::declined) {
      return;
    }
  } while (task_.budget.spent() < until);
}

bool Worker::take_turn(std::int64_t ticks) {
  worked_ = false;
  settle_least_ii(ticks);
  lower_ii(ticks / 2);
  // While the II is open, the objective is worth a turn only now and then.
  if (!task_.incumbent.ii_is_open() || !worked_ || turns_ % 4 == 3) {
    raise_objective(ticks);
    // With one value left, both ends ask the same, and the upper one has the turn.
    lower_objective(least_objective_.solver ? ticks / 3 : ticks);
  }
  ++turns_;
  return worked_;
}

}  // namespace loopfold::exact
