#include <algorithm>
#include <utility>

#include "solver/core/metrics.hpp"
#include "solver/core/tuning.hpp"
#include "solver/engines/exact/slots/grid.hpp"
#include "solver/engines/exact/subproblem_solver.hpp"
#include "solver/engines/positions/engines.hpp"
#include "solver/engines/positions/position_model.hpp"
#include "solver/lower/pooling.hpp"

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
std::int64_t most_useful_stages(const Order& order, const Goal& goal) {
  std::int64_t named = 0;
  std::int64_t run = 0;
  for (const Operation& operation : order.problem.operations) {
    named = std::max({named, operation.min_stage.value_or(0),
                      goal.objective == Objective::overlap ? operation.home_stage.value_or(0) : 0});
  }
  for (const Dependence& arc : order.dependences) {
    const bool is_read = arc.kind == DependenceKind::data || arc.forwarded_at;
    run = std::max({run, ceil_div(arc.latency, goal.ii), is_read ? arc.distance : 0});
  }
  return named + 1 + order.size() * (run + 1);
}

// Returns the most stages that can matter, and limits the problem to `allowed` if that is fewer.
// The limit also ties all times together, so that no part is shifted apart from the others.
std::int64_t confine(const Order& order, const Goal& goal, std::int64_t allowed, Problem& problem) {
  Limits& limits = problem.limits;
  if (goal.objective == Objective::length) {
    limits.max_length = std::min(goal.target, limits.max_length.value_or(infinity));
  }
  std::int64_t stages = 0;
  for (Operation& operation : problem.operations) {
    stages = std::max(stages, operation.max_stage.value_or(infinity) + 1);
    operation.min_stage = order.is_staged() ? operation.min_stage.value_or(0) : operation.min_stage;
  }
  stages =
      std::min({stages, limits.max_stages.value_or(infinity), most_useful_stages(order, goal)});
  if (limits.max_length && !order.is_staged()) {
    stages = std::min(stages, *limits.max_length / goal.ii + 1);
  }
  limits.max_stages = std::min(stages, allowed);
  return stages;
}

// What is left out of a goal at first, since it is costly and seldom matters.
struct Scope {
  bool assigns = false;  // Otherwise named registers are only counted.
  bool is_wide = false;  // Otherwise there are few more stages than the guide has.
};

struct PositionSearch {
  PositionSearch(const Context& context, Problem relaxed, const Goal& aim, const Schedule& guide,
                 Scope breadth)
      : goal(aim),
        scope(breadth),
        problem(std::move(relaxed)),
        useful_stages(confine(context.order, goal,
                              scope.is_wide ? infinity : stage_count(guide) + tuning::spare_stages,
                              problem)),
        loop(problem),
        workload(workload_of_all(problem, goal.ii)),
        positions(context.order, context.relaxation, workload, goal, scope.assigns),
        // Without weights, that objective only puts cycle 0 at time 0.
        solver(loop, workload,
               {.ii = goal.ii,
                .objective = context.order.is_staged() ? Objective::weighted : Objective::none,
                .is_extended = true},
               {.model = exact::ModelKind::slots, .extension = &positions}, nullptr,
               context.task.budget) {
    solver.follow(guide);
  }

  Goal goal;
  Scope scope;
  Problem problem;
  std::int64_t useful_stages;
  Loop loop;
  exact::Workload workload;
  PositionModel positions;
  exact::SubproblemSolver solver;
};

class ExactEngine : public Engine {
 public:
  explicit ExactEngine(Context& context)
      : context_(context),
        clauses_(exact::RegisterChoice::count_clauses(context.order.loop.webs)) {}

  Outcome attempt(const Goal& goal, Front front, std::int64_t ticks) override {
    Incumbent& incumbent = context_.task.incumbent;
    const auto same =
        std::ranges::find_if(searches_, [&](const auto& one) { return one && one->goal == goal; });
    std::unique_ptr<PositionSearch>& search = same == searches_.end() ? searches_[front] : *same;
    if (same == searches_.end() && !aim(search, goal)) {
      return Outcome::declined;
    }
    const Outcome outcome = search->solver.run(context_.task.budget, ticks);
    Scope wider = search->scope;
    if (outcome == Outcome::refuted && search->useful_stages > search->problem.limits.max_stages) {
      wider.is_wide = true;
    } else if (outcome == Outcome::refuted && goal.objective == Objective::none) {
      incumbent.refute(goal.ii, goal.ii);
    } else if (outcome == Outcome::refuted) {
      incumbent.raise_objective_bound(goal.ii, goal.target + 1);
    } else if (outcome == Outcome::found && !context_.offer(read(*search))) {
      context_.uncoloured = read(*search);
      wider.assigns = clauses_ <= tuning::most_sharing_clauses;
      search->solver.decline();
    }
    if (wider.is_wide != search->scope.is_wide || wider.assigns != search->scope.assigns) {
      return restart(search, goal, wider) ? attempt(goal, front, ticks) : Outcome::declined;
    }
    return outcome_of(incumbent, goal, outcome == Outcome::paused ? outcome : Outcome::declined);
  }

 private:
  bool aim(std::unique_ptr<PositionSearch>& search, const Goal& goal) {
    if (search && goal.objective == Objective::overlap && goal.ii == search->goal.ii &&
        goal.target < search->goal.target && search->solver.is_searching()) {
      // What was learnt still holds.
      search->solver.follow(pooled(*context_.task.incumbent.schedule()));
      search->positions.lower_overlap(goal.target);
      search->goal = goal;
      return true;
    }
    return restart(search, goal, {.assigns = clauses_ <= tuning::most_eager_sharing_clauses});
  }

  bool restart(std::unique_ptr<PositionSearch>& search, const Goal& goal, Scope scope) {
    search.reset();
    const std::optional<Schedule> guide =
        goal.ii <= exact::Grid::max_ii ? context_.guide(goal.ii, false) : std::nullopt;
    if (guide) {
      if (!std::exchange(has_pooled_, true)) {
        pooling_ = units::Pooling::of(context_.relaxation.problem);
      }
      context_.task.budget.spend(scope.assigns ? tuning::ticks_per_sharing_clause * clauses_ : 0);
      search = std::make_unique<PositionSearch>(
          context_, pooling_ ? pooling_->problem() : context_.relaxation.problem, goal,
          pooled(*guide), scope);
    }
    return guide.has_value();
  }

  [[nodiscard]] Schedule pooled(const Schedule& schedule) const {
    return pooling_ ? pooling_->pool(schedule) : schedule;
  }

  [[nodiscard]] Schedule read(const PositionSearch& search) const {
    Schedule found = search.positions.read();
    Schedule units{found.ii, found.starts, search.solver.schedule().alternatives};
    normalise(units);
    found.alternatives = (pooling_ ? pooling_->assign_units(std::move(units)) : units).alternatives;
    return found;
  }

  Context& context_;
  std::int64_t clauses_;  // That assigning the registers would take.
  std::optional<units::Pooling> pooling_;
  bool has_pooled_ = false;
  PerFront<std::unique_ptr<PositionSearch>> searches_;
};

}  // namespace

std::unique_ptr<Engine> make_exact_engine(Context& context) {
  return std::make_unique<ExactEngine>(context);
}

}  // namespace loopfold::issue
