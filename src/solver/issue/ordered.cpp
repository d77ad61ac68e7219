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
      if (least_ii_.search_locally(least, ticks) || least_ii_.search_exactly(least, ticks)) {
        budget_.monitor().tried(least.ii, incumbent_.ii() <= least.ii ? "a schedule" : "refuted");
      } else {
        budget_.monitor().tried(least.ii, "open so far");
        lower_ii(least.ii, ticks);
        return;
      }
    }
  }

  // Without a schedule it climbs, in steps that double. With one it halves the gap, and after each
  // failure tries for less.
  void lower_ii(Time least, std::int64_t ticks) {
    for (int tries = 0; tries < tuning::climbing_steps && !is_over(); ++tries) {
      const bool climbs = incumbent_.ii() == infinity;
      const Time last = incumbent_.last_open_ii();
      const Time wanted = climbs ? least + saturating_product(least / 16 + 1, Time{1} << tries)
                                 : last - ((last - least) >> std::min(failures_ + 1, 62));
      const Goal goal{incumbent_.next_open_ii(std::min(wanted, last))};
      if (goal.ii <= least || goal.ii > last) {
        return;
      }
      if (better_ii_.search_locally(goal, ticks) ||
          (!climbs && better_ii_.search_exactly(goal, ticks / 2))) {
        failures_ = 0;
        tries = climbs ? 0 : tries;
      } else if (!climbs) {
        ++failures_;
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
  int failures_ = 0;  // Of `lower_ii`, in a row.
};

}  // namespace

void run_ordered(const Task& task, const Loop& loop, const Problem& stated) {
  task.budget.monitor().begin("relaxation");
  OrderedSearch(task, loop, stated).run();
}

}  // namespace loopfold::issue
