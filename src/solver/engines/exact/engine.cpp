#include "solver/engines/exact/engine.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "solver/bounds/horizon.hpp"

namespace loopfold::exact {
namespace {

class ExactEngine : public Engine {
 public:
  ExactEngine(const Task& task, const Loop& loop, const std::optional<Certificate>& packing,
              std::shared_ptr<bounds::RegisterBounds> registers, const Tactics& tactics)
      : task_(task),
        loop_(loop),
        packing_(packing),
        registers_(std::move(registers)),
        tactics_(tactics) {}

  Outcome attempt(const Goal& goal, Front front, std::int64_t ticks) override {
    if (!workload_) {
      workload_ = make_workload(task_.problem, task_.incumbent.ii_lower_bound(), packing_);
    }
    if (goal.objective == Objective::length && std::exchange(surveyed_ii_, goal.ii) != goal.ii) {
      survey_length();
    }
    while (!refutes(task_.incumbent, goal)) {
      const Subproblem subproblem = subproblem_of(goal);
      std::unique_ptr<SubproblemSolver>& solver = solver_for(subproblem, front);
      const Outcome outcome = solver->run(task_.budget, ticks);
      if (outcome == Outcome::refuted) {
        record_refutation(*solver);
        solver.reset();
      } else if (outcome != Outcome::found || offer(solver->schedule())) {
        return outcome_of(task_.incumbent, goal,
                          outcome == Outcome::found ? Outcome::paused : outcome);
      } else if (!add_rules(subproblem)) {
        solver->decline();
      }
    }
    return Outcome::refuted;
  }

 private:
  // One tightened matrix bounds the length, and each target at this II starts from it.
  void survey_length() {
    survey_.reset();
    if (!workload_->is_tiny() || loop_.size() > 2 * count(workload_->kind)) {
      survey_ = make_solver(
          subproblem_of({surveyed_ii_, Objective::length, task_.incumbent.value() - 1}));
      task_.incumbent.raise_objective_bound(surveyed_ii_, survey_->objective_bound());
    }
  }

  Subproblem subproblem_of(const Goal& goal) {
    const bool counts_registers = goal.objective == Objective::registers;
    Subproblem subproblem{
        goal.ii, goal.objective, goal.target, goal.ii < relaxed_below_ && !counts_registers,
        counts_registers ? registers_->floors(goal.ii) : std::vector<std::int64_t>{}};
    subproblem.assigns = std::ranges::count(uncoloured_, subproblem) > 0;
    return subproblem;
  }

  [[nodiscard]] std::unique_ptr<SubproblemSolver> make_solver(const Subproblem& subproblem) const {
    return std::make_unique<SubproblemSolver>(loop_, *workload_, subproblem, tactics_,
                                              survey_.get(), task_.budget);
  }

  // Where two fronts meet, both work on one search.
  std::unique_ptr<SubproblemSolver>& solver_for(const Subproblem& subproblem, Front front) {
    for (std::unique_ptr<SubproblemSolver>& solver : solvers_) {
      if (solver && solver->subproblem() == subproblem) {
        return solver;
      }
    }
    std::unique_ptr<SubproblemSolver>& own = solvers_[front];
    if (own && own->is_wider_than(subproblem)) {
      own->lower_target(subproblem.target);
    } else {
      own.reset();
      own = make_solver(subproblem);
    }
    if (front == better_objective) {
      own->follow(*task_.incumbent.schedule());
    }
    return own;
  }

  bool offer(const Schedule& schedule) {
    const auto holds = [&](const Dependence& arc) {
      return schedule.starts[arc.to] - schedule.starts[arc.from] >= lag(arc, schedule.ii);
    };
    return std::ranges::all_of(task_.problem.dependences, holds) && task_.incumbent.offer(schedule);
  }

  // After a schedule that was no gain. With no rule left out, its numbers were too large for the
  // flow.
  bool add_rules(const Subproblem& subproblem) {
    const bool lacks_registers = !subproblem.relaxed && !subproblem.assigns && !loop_.webs.empty();
    if (lacks_registers) {
      uncoloured_.push_back(subproblem);
    }
    relaxed_below_ = std::min(relaxed_below_, subproblem.ii);
    return subproblem.relaxed || lacks_registers;
  }

  void record_refutation(const SubproblemSolver& solver) {
    const Subproblem& subproblem = solver.subproblem();
    if (subproblem.objective != Objective::none) {
      task_.incumbent.raise_objective_bound(subproblem.ii, subproblem.target + 1);
    } else {
      task_.incumbent.refute(
          solver.refutes_below() || bounds::feasibility_is_monotone(loop_) ? 1 : subproblem.ii,
          std::min(solver.refuted_until(), task_.incumbent.last_open_ii()));
    }
  }

  Task task_;
  const Loop& loop_;
  const std::optional<Certificate>& packing_;
  std::shared_ptr<bounds::RegisterBounds> registers_;
  Tactics tactics_;
  std::optional<Workload> workload_;
  PerFront<std::unique_ptr<SubproblemSolver>> solvers_;
  std::unique_ptr<SubproblemSolver> survey_;
  Time surveyed_ii_ = 0;
  std::vector<Subproblem> uncoloured_;  // Their schedules got no registers afterwards.
  Time relaxed_below_ = infinity;       // The least II at which a rule left out turned out to bind.
};

}  // namespace

std::unique_ptr<Engine> make_engine(const Task& task, const Loop& loop,
                                    const std::optional<Certificate>& packing,
                                    std::shared_ptr<bounds::RegisterBounds> registers,
                                    const Tactics& tactics) {
  return std::make_unique<ExactEngine>(task, loop, packing, std::move(registers), tactics);
}

}  // namespace loopfold::exact
