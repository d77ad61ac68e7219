#include "solver/issue/ordered.hpp"

#include <algorithm>
#include <utility>

#include "solver/bounds/recurrence.hpp"
#include "solver/core/tuning.hpp"
#include "solver/issue/pursuit.hpp"
#include "solver/issue/relaxed_search.hpp"
#include "solver/issue/rounded_paths.hpp"
#include "solver/portfolio/reasons.hpp"

namespace loopfold::issue {
namespace {

class OrderedSearch {
 public:
  OrderedSearch(const Task& task, const Loop& loop, const Problem& stated)
      : context_(task, loop, stated),
        incumbent_(task.incumbent),
        budget_(task.budget),
        relaxed_(context_.order, context_.relaxation, task.options, 0, Objective::none,
                 task.options.seed),
        least_ii_(context_),
        better_ii_(context_),
        objective_(context_) {}

  void run() {
    bound_circuits();
    std::int64_t ticks = tuning::first_ordered_turn * context_.order.size();
    for (int turn = 0; !is_over(); ++turn, ticks = std::min(2 * ticks, infinity / 64)) {
      const std::int64_t before = budget_.spent();
      if (incumbent_.ii_is_open()) {
        relax(tuning::relaxed_turn_factor * ticks);
        close_ii(ticks);
      }
      if (incumbent_.ii() < infinity && (!incumbent_.ii_is_open() || turn % 2 == 1)) {
        lower_objective(incumbent_.ii_is_open() ? ticks / 4 : ticks);
      }
      // Beyond the reach of both searches, longer turns would gain nothing.
      if (turn >= tuning::least_ordered_turns && budget_.spent() - before < ticks / 64) {
        return;
      }
    }
  }

 private:
  bool is_over() { return incumbent_.closed() || budget_.exhausted(); }

  void bound_circuits() {
    const FineProblem& fine = context_.fine;
    const Certificate circuit = bounds::recurrence_bound(fine.problem, fine.loop.graph);
    if (circuit.ii_bound == infinity) {
      incumbent_.rule_out(solving::describe_zero_distance_circuit(fine.problem, circuit) +
                          ", counted in positions");
    } else {
      incumbent_.refute(1, ceil_div(circuit.ii_bound, context_.order.width) - 1);
      const Time least = incumbent_.ii_lower_bound();
      incumbent_.refute(
          1, rounded_path_bound(context_.order, least, incumbent_.last_open_ii() + 1, budget_) - 1);
    }
  }

  void relax(std::int64_t ticks) {
    const Incumbent& inner = relaxed_.incumbent();
    if (incumbent_.ii() < inner.ii()) {
      relaxed_.offer(*incumbent_.schedule());
    }
    const Time before = inner.ii();
    relaxed_.take_turn(budget_, ticks);
    budget_.monitor().resume("relaxation");
    if (inner.status() == Status::infeasible && !inner.reason().empty()) {
      incumbent_.rule_out(inner.reason());
    } else if (inner.status() == Status::infeasible) {
      incumbent_.refute(1, incumbent_.last_useful_ii());
    } else {
      incumbent_.refute(1, inner.ii_lower_bound() - 1);
    }
    if (inner.ii() < before) {
      context_.relaxed = relaxed_.schedule();
      context_.offer(*context_.relaxed);
    }
  }

  // No II below the relaxation's best is worth trying with more rules.
  [[nodiscard]] Time least_hopeful_ii() {
    return incumbent_.next_open_ii(std::min(relaxed_.incumbent().ii(), infinity - 1));
  }

  void close_ii(std::int64_t ticks) {
    const auto left = [&, until = budget_.spent() + 4 * ticks] { return until - budget_.spent(); };
    while (!is_over() && least_hopeful_ii() <= incumbent_.last_open_ii() && left() > 0) {
      const Goal least{least_hopeful_ii()};
      // Far above the bound, most is gained from the other end.
      const bool is_far = incumbent_.ii() - least.ii > 2 + least.ii / 16;
      if (least_ii_.search_locally(least, ticks) || least_ii_.search_exactly(least, ticks)) {
        budget_.monitor().tried(least.ii, incumbent_.ii() <= least.ii ? "a schedule" : "refuted");
      } else {
        budget_.monitor().tried(least.ii, "open so far");
        climb(least.ii, ticks);
        descend(least.ii, is_far ? tuning::climbing_steps * ticks : ticks);
        return;
      }
    }
  }

  // Until there is a schedule, in steps that double.
  void climb(Time least, std::int64_t ticks) {
    for (int step = 0; step < tuning::climbing_steps && incumbent_.ii() == infinity; ++step) {
      const Time wanted = least + saturating_product(least / 16 + 1, Time{1} << step);
      const Time ii = incumbent_.next_open_ii(std::min(wanted, incumbent_.last_open_ii()));
      if (ii > least && ii <= incumbent_.last_open_ii()) {
        better_ii_.search_locally({ii}, ticks);
      }
    }
  }

  // From the best schedule, by a stride that grows with each success and shrinks with each failure.
  void descend(Time least, std::int64_t ticks) {
    const std::int64_t until = budget_.spent() + ticks;
    for (int failures = 0; incumbent_.ii() < infinity && !is_over() && budget_.spent() < until;) {
      stride_ = std::min(stride_, (incumbent_.ii() - least + 1) / 2);
      const Goal goal{incumbent_.next_open_ii(incumbent_.ii() - stride_)};
      if (goal.ii <= least || goal.ii >= incumbent_.ii()) {
        return;
      }
      const bool is_last = stride_ == 1 || ++failures > tuning::climbing_steps;
      const std::int64_t share = is_last ? until - budget_.spent() : ticks / tuning::climbing_steps;
      if (better_ii_.search_locally(goal, share) ||
          (stride_ == 1 && better_ii_.search_exactly(goal, ticks / 4))) {
        stride_ *= 2;
        failures = 0;
      } else if (stride_ = (stride_ + 1) / 2; is_last) {
        return;
      }
    }
  }

  void lower_objective(std::int64_t ticks) {
    const auto goal = [&] {
      return Goal{incumbent_.ii(), context_.task.options.objective, incumbent_.value() - 1};
    };
    const auto is_open = [&] {
      return incumbent_.objective_lower_bound(incumbent_.ii()) < incumbent_.value() && !is_over();
    };
    for (const auto search : {&Pursuit::search_locally, &Pursuit::search_exactly}) {
      const std::int64_t until = budget_.spent() + ticks;
      while (is_open() && budget_.spent() < until &&
             (objective_.*search)(goal(), until - budget_.spent())) {
      }
    }
  }

  Context context_;
  Incumbent& incumbent_;
  Budget& budget_;
  RelaxedSearch relaxed_;
  Pursuit least_ii_;
  Pursuit better_ii_;
  Pursuit objective_;
  Time stride_ = infinity;  // Of `descend`.
};

}  // namespace

void run_ordered(const Task& task, const Loop& loop, const Problem& stated) {
  task.budget.monitor().begin("relaxation");
  OrderedSearch(task, loop, stated).run();
}

}  // namespace loopfold::issue
