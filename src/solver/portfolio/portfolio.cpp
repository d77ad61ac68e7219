#include "solver/portfolio/portfolio.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <memory>
#include <utility>
#include <vector>

#include "solver/core/tuning.hpp"

namespace loopfold::solving {
namespace {

// A member on another thread, with its own budget and incumbent.
struct Helper {
  Helper(const Task& task, const Loop& loop, const exact::Workload& workload, int number,
         bool is_crowded, const std::atomic<bool>& stop)
      : options{.objective = task.options.objective, .seed = task.options.seed},
        budget(task.budget.fork(stop)),
        incumbent(loop, options, budget, task.incumbent.last_useful_ii()),
        member({task.problem, options, budget, incumbent}, loop, number, is_crowded) {
    member.join(workload);
  }

  Options options;
  Budget budget;
  Incumbent incumbent;
  Member member;
};

class Team {
 public:
  Team(const Task& task, const Loop& loop, const exact::Workload& workload, bool is_crowded)
      : task_(task) {
    for (int member = 0; member < task.options.threads; ++member) {
      helpers_.push_back(std::make_unique<Helper>(task, loop, workload, member, is_crowded, stop_));
    }
  }

  bool take_turn(std::int64_t ticks) {
    std::vector<std::future<bool>> turns;
    for (const std::unique_ptr<Helper>& helper : helpers_) {
      helper->incumbent.absorb(task_.incumbent);
      // Deferred, on this thread, if the system has no thread to give.
      turns.push_back(std::async(std::launch::async | std::launch::deferred,
                                 [this, ticks, &own = *helper] { return run(own, ticks); }));
    }
    std::ranges::for_each(turns, &std::future<bool>::wait);
    std::int64_t spent = 0;
    for (const std::unique_ptr<Helper>& helper : helpers_) {
      task_.incumbent.absorb(helper->incumbent);
      spent = std::max(spent, helper->budget.spent());
    }
    task_.budget.spend(spent - task_.budget.spent());
    bool alive = false;
    for (std::future<bool>& turn : turns) {
      alive = turn.get() || alive;
    }
    return alive;
  }

 private:
  bool run(Helper& helper, std::int64_t ticks) {
    const bool alive = helper.member.take_turn(ticks);
    // Under an effort, who finishes first must not matter.
    if (!task_.options.effort && helper.incumbent.closed()) {
      stop_ = true;
    }
    return alive;
  }

  Task task_;
  std::atomic<bool> stop_ = false;
  std::vector<std::unique_ptr<Helper>> helpers_;
};

}  // namespace

void run_portfolio(const Task& task, const Loop& loop, const std::optional<Certificate>& packing,
                   Member& first) {
  const exact::Workload workload =
      exact::make_workload(task.problem, task.incumbent.ii_lower_bound(), packing);
  std::int64_t ticks = tuning::first_turn;
  const auto take_turns = [&](auto& runner, std::int64_t until) {
    for (; ticks < until; ticks = std::min(ticks + ticks / 2, tuning::longest_turn)) {
      if (task.incumbent.closed() || task.budget.exhausted() || !runner.take_turn(ticks)) {
        return false;
      }
    }
    return true;
  };
  task.budget.monitor().begin("portfolio");
  first.join(workload);
  first.take_first_turn(ticks);
  if (take_turns(first, task.options.threads == 1 ? infinity : tuning::first_threaded_turn)) {
    Team team(task, loop, workload, first.is_crowded());
    take_turns(team, infinity);
  }
}

}  // namespace loopfold::solving
