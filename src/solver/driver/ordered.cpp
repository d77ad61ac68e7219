#include "solver/driver/ordered.hpp"

#include <functional>
#include <optional>

#include "solver/bounds/recurrence.hpp"
#include "solver/driver/automatic.hpp"
#include "solver/driver/portfolio.hpp"
#include "solver/driver/reasons.hpp"
#include "solver/engines/positions/engines.hpp"
#include "solver/engines/positions/rounded_paths.hpp"
#include "solver/engines/reordering/engine.hpp"

namespace loopfold::solving {
namespace {

// Solves the relaxation as any other problem: for its least II, or for its least length at the II
// of the goal. A short schedule has little overlap too.
class RelaxationEngine : public Engine {
 public:
  RelaxationEngine(issue::Context& context, std::int64_t longest_step)
      : context_(context), outer_(context.task.incumbent), longest_step_(longest_step) {}

  Outcome attempt(const Goal& goal, Front /*front*/, std::int64_t ticks) override {
    const Time ii = goal.objective == Objective::none ? 0 : goal.ii;
    if (!call_ || ii != ii_) {
      restart(ii);
    }
    Incumbent& inner = call_->call().task().incumbent;
    if (outer_.ii() < inner.ii()) {
      inner.offer(context_.relaxation.lower(*outer_.schedule()));
    }
    is_alive_ = is_alive_ && !inner.closed() && search_->take_turn(ticks);
    return outcome_of(outer_, goal, is_alive_ ? Outcome::paused : Outcome::declined);
  }

 private:
  void restart(Time ii) {
    ii_ = ii;
    search_.reset();
    call_.reset();
    lifted_ = {infinity, infinity};
    problem_ = context_.relaxation.problem;
    if (ii > 0) {
      problem_.limits.min_ii = problem_.limits.max_ii = ii;
    }
    call_.emplace(problem_, context_.task, ii == 0 ? Objective::none : Objective::length,
                  [this](const Incumbent& inner) { lift(inner); });
    search_ = start_automatic(call_->call(), longest_step_);
    is_alive_ = true;
  }

  void lift(const Incumbent& inner) {
    if (ii_ > 0 && context_.task.options.objective == Objective::length) {
      outer_.raise_objective_bound(ii_, inner.objective_lower_bound(ii_));
    } else if (ii_ == 0 && !inner.reason().empty()) {
      outer_.rule_out(inner.reason());
    } else if (ii_ == 0) {
      const bool has_none = inner.status() == Status::infeasible;
      outer_.refute(1, has_none ? outer_.last_useful_ii() : inner.ii_lower_bound() - 1);
    }
    if (const std::pair best(inner.ii(), inner.value()); best < std::exchange(lifted_, best)) {
      context_.relaxed = context_.relaxation.lift(*inner.schedule());
      context_.offer(*context_.relaxed);
    }
  }

  issue::Context& context_;
  Incumbent& outer_;
  std::int64_t longest_step_;
  Time ii_ = 0;  // Any, if 0.
  Problem problem_;
  std::optional<Subcall> call_;
  std::unique_ptr<Search> search_;
  std::pair<Time, std::int64_t> lifted_;
  bool is_alive_ = true;
};

std::optional<Schedule> sample_relaxation(issue::Context& context, Time ii, std::uint64_t seed,
                                          std::int64_t ticks) {
  Problem problem = context.relaxation.problem;
  problem.limits.min_ii = problem.limits.max_ii = ii;
  const Options options{.objective = Objective::none, .seed = seed};
  Budget budget = context.task.budget.part(ticks);
  budget.spend(tuning::variant_ticks * context.order.size());
  Call call(Call::Derived{}, problem, options, budget);
  const Incumbent& found = call.task().incumbent;
  if (!found.closed()) {
    take_turns(*start_automatic(call, ticks), budget);
  }
  budget.monitor().resume("repair");
  return found.ii() == ii ? std::optional(context.relaxation.lift(*found.schedule()))
                          : std::nullopt;
}

std::optional<Schedule> solve_window(const Problem& window, const Task& outer);

class Ordered : public Search {
 public:
  Ordered(Call& call, std::int64_t longest_step, bool is_window)
      : context_(call.task(), call.loop(), call.stated()),
        portfolio_(call.task(), call.loop(), table(longest_step / 8, is_window)) {
    bound_circuits(call.task());
  }

  bool take_turn(std::int64_t ticks) override { return portfolio_.take_turn(ticks); }

 private:
  // The longer the code, the less the other engines can do for it.
  Entry reordering_entry(std::int64_t size) {
    const auto solve = [this](const Problem& window) {
      return solve_window(window, context_.task);
    };
    const auto percent = static_cast<int>(std::clamp<std::int64_t>(
        size * size / tuning::pairs_per_reordering_percent, 10, tuning::most_reordering_percent));
    return {"reordering",
            reordering::make_engine(context_, solve),
            {0, percent, 0, 0},
            size < tuning::long_code ? tuning::first_local_turn : 0,
            tuning::faded_reordering_percent};
  }

  std::vector<Entry> table(std::int64_t longest_step, bool is_window) {
    const auto relaxation = [&] {
      return std::make_unique<RelaxationEngine>(context_, longest_step);
    };
    const std::int64_t size = context_.order.size();
    std::vector<Entry> entries;
    if (!is_window) {
      entries.push_back(reordering_entry(size));
    }
    entries.push_back({"relaxation", relaxation(), {tuning::relaxation_percent, 0, 0, 0}});
    entries.push_back({"relaxation", relaxation(), {0, 0, 0, 25}, tuning::first_local_turn, 10});
    entries.push_back({"repair",
                       issue::make_repair_engine(
                           context_, std::bind_front(sample_relaxation, std::ref(context_))),
                       {100, tuning::repair_descent_percent, 0, 100},
                       0,
                       99});
    entries.push_back(
        {"exact search in positions",
         issue::make_exact_engine(context_),
         {100, 25, 25, 100},
         std::min(tuning::position_ticks_per_pair * size * size, tuning::longest_turn)});
    return entries;
  }

  void bound_circuits(const Task& task) const {
    Incumbent& incumbent = task.incumbent;
    const issue::FineProblem& fine = context_.fine;
    task.budget.monitor().begin("relaxation");
    const Certificate circuit = bounds::recurrence_bound(fine.problem, fine.loop.graph);
    if (circuit.ii_bound == infinity) {
      incumbent.rule_out(describe_zero_distance_circuit(fine.problem, circuit) +
                         ", counted in positions");
      return;
    }
    incumbent.refute(1, ceil_div(circuit.ii_bound, context_.order.width) - 1);
    incumbent.refute(1, issue::rounded_path_bound(context_.order, incumbent.ii_lower_bound(),
                                                  incumbent.last_open_ii() + 1, task.budget) -
                            1);
  }

  issue::Context context_;
  Portfolio portfolio_;
};

// It has a budget of its own, so that its steps stay out of the log.
std::optional<Schedule> solve_window(const Problem& window, const Task& outer) {
  const std::int64_t ticks = std::min(tuning::window_ticks, outer.budget.ticks_left());
  Options options{.objective = Objective::none, .effort = ticks / Budget::ticks_per_effort};
  options.cancel = outer.options.cancel;
  Call call(window, options);
  if (!call.task().incumbent.closed()) {
    Ordered search(call, ticks, true);
    take_turns(search, call.task().budget);
  }
  outer.budget.spend(call.task().budget.spent() + tuning::variant_ticks * call.loop().size());
  return call.task().incumbent.schedule();
}

}  // namespace

std::unique_ptr<Search> start_ordered(Call& call, std::int64_t longest_step) {
  return std::make_unique<Ordered>(call, longest_step, false);
}

}  // namespace loopfold::solving
