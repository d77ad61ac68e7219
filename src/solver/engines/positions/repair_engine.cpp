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
  explicit RepairEngine(Context& context) : context_(context), random_(context.task.options.seed) {}

  Outcome attempt(const Goal& goal, Front front, std::int64_t ticks) override {
    Run& run = runs_[front];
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

 private:
  struct Run {
    Goal goal;
    std::unique_ptr<Repair> search = {};
    std::int64_t ticks_left = 0;  // Until it restarts.
    int restarts = 0;
  };

  bool restart(Run& run, bool has_news) {
    std::optional<Schedule> start = has_news ? std::exchange(context_.uncoloured, std::nullopt)
                                             : context_.guide(run.goal.ii, run.restarts % 4 == 2);
    if (!start || !context_.fine.suits(run.goal.ii)) {
      return false;
    }
    if (!has_news && run.restarts % 2 == 1 && context_.relaxed->ii == run.goal.ii) {
      start = context_.relaxed;
      place_kernel(context_.order, *start, context_.task.budget);
    }
    // In a full file, registers that were given by cycles can be harder to mend than to give anew.
    if (run.restarts % 4 == 1) {
      start->registers.clear();
    }
    if (!nodes_) {
      std::vector<bool> limited;
      for (const RegisterFile& file : context_.fine.problem.register_files) {
        limited.push_back(file.capacity.has_value());
      }
      nodes_.emplace(context_.fine.loop, limited);
    }
    run.search = std::make_unique<Repair>(context_.order, context_.relaxation, context_.fine,
                                          *nodes_, *start, random_.next());
    const std::int64_t patience =
        context_.order.width * tuning::repair_patience * context_.order.size();
    run.ticks_left = run.search->aim(run.goal) ? patience * luby(run.restarts) : 0;
    ++run.restarts;
    return run.ticks_left > 0;
  }

  Context& context_;
  Random random_;
  std::optional<breakout::Supernodes> nodes_;
  PerFront<Run> runs_;
};

}  // namespace

std::unique_ptr<Engine> make_repair_engine(Context& context) {
  return std::make_unique<RepairEngine>(context);
}

}  // namespace loopfold::issue
