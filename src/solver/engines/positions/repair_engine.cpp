#include <utility>
#include <vector>

#include "solver/core/luby.hpp"
#include "solver/core/tuning.hpp"
#include "solver/engines/positions/engines.hpp"
#include "solver/lower/issue_slots.hpp"

namespace loopfold::issue {
namespace {

class RepairEngine : public Engine {
 public:
  RepairEngine(Context& context, Sampler sample)
      : context_(context), sample_(std::move(sample)), random_(context.task.options.seed) {}

  // Below the relaxation's best II there is nothing to start from, so the lower front works there.
  Outcome attempt(const Goal& goal, Front front, std::int64_t ticks) override {
    const Incumbent& incumbent = context_.task.incumbent;
    if (front != least_ii || !context_.relaxed || context_.relaxed->ii <= goal.ii) {
      return search(goal, runs_[front], ticks);
    }
    const Time hopeful = incumbent.next_open_ii(context_.relaxed->ii);
    const bool is_at_work = hopeful <= incumbent.last_open_ii() &&
                            search({hopeful}, runs_[front], ticks) != Outcome::declined;
    return is_at_work ? Outcome::paused : Outcome::declined;
  }

 private:
  struct Run {
    Goal goal;
    std::unique_ptr<Repair> search = {};
    std::int64_t ticks_left = 0;  // Until it restarts.
    int restarts = 0;
  };

  Outcome search(const Goal& goal, Run& run, std::int64_t ticks) {
    if (run.goal != goal) {
      run = {goal};
    }
    Budget budget = context_.task.budget.part(ticks);
    while (!meets(context_.task.incumbent, goal) && !budget.exhausted()) {
      const bool has_news = context_.uncoloured && context_.uncoloured->ii == goal.ii;
      if ((run.ticks_left <= 0 || has_news) && !restart(run, has_news)) {
        return Outcome::declined;
      }
      Budget part = budget.part(run.ticks_left);
      const std::optional<Schedule> found = run.search->run(part);
      run.ticks_left = found ? 0 : run.ticks_left - part.spent();
      if (found) {
        context_.offer(*found);
      }
    }
    return outcome_of(context_.task.incumbent, goal, Outcome::paused);
  }

  bool restart(Run& run, bool has_news) {
    std::optional<Schedule> start = has_news ? std::exchange(context_.uncoloured, std::nullopt)
                                             : context_.guide(run.goal.ii, run.restarts % 4 == 2);
    if (!start || !context_.fine.suits(run.goal.ii)) {
      return false;
    }
    if (!has_news && run.restarts % 2 == 1) {
      const std::int64_t ticks =
          tuning::sampling_ticks * context_.order.size() * luby(run.restarts / 2);
      const bool samples = sample_ && run.goal.objective == Objective::none;
      if (auto fresh = samples ? sample_(run.goal.ii, random_.next(), ticks) : std::nullopt) {
        start = std::move(fresh);
        context_.offer(*start);
      } else if (context_.relaxed->ii == run.goal.ii) {
        start = context_.relaxed;
      }
      place_kernel(context_.order, *start, context_.task.budget);
    }
    // In a full file, registers that were given by cycles can be harder to mend than to give anew.
    if (run.restarts % 4 == 1) {
      start->registers.clear();
    }
    run.search = context_.repair(*start, random_.next());
    const std::int64_t patience =
        context_.order.width * tuning::repair_patience * context_.order.size();
    run.ticks_left = run.search->aim(run.goal) ? patience * luby(run.restarts) : 0;
    ++run.restarts;
    return run.ticks_left > 0;
  }

  Context& context_;
  Sampler sample_;
  Random random_;
  PerFront<Run> runs_;
};

}  // namespace

std::unique_ptr<Engine> make_repair_engine(Context& context, Sampler sample) {
  return std::make_unique<RepairEngine>(context, std::move(sample));
}

}  // namespace loopfold::issue
