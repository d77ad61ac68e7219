#include "solver/driver/team.hpp"

#include <algorithm>
#include <future>

namespace loopfold::solving {

Team::Thread::Thread(const Task& task, const Loop& loop, const Table& table, int number,
                     const std::atomic<bool>& stop)
    : options{.objective = task.options.objective, .seed = task.options.seed},
      budget(task.budget.fork(stop)),
      incumbent(loop, options, budget, task.incumbent.last_useful_ii()) {
  const Task own{task.problem, options, budget, incumbent};
  incumbent.absorb(task.incumbent);
  portfolio.emplace(own, loop, table(own, number));
}

Team::Team(const Task& task, const Loop& loop, const Table& table) : task_(task) {
  for (int number = 0; number < task.options.threads; ++number) {
    threads_.push_back(std::make_unique<Thread>(task, loop, table, number, stop_));
  }
}

bool Team::take_turn(std::int64_t ticks) {
  std::vector<std::int64_t> before;
  std::vector<std::future<bool>> turns;
  for (const std::unique_ptr<Thread>& thread : threads_) {
    thread->incumbent.absorb(task_.incumbent);
    before.push_back(thread->budget.spent());
    // Deferred, on this thread, if the system has no thread to give.
    turns.push_back(std::async(std::launch::async | std::launch::deferred, [&, &own = *thread] {
      const bool is_alive = own.portfolio->take_turn(ticks);
      // Under an effort, who finishes first must not matter.
      if (!task_.options.effort && own.incumbent.closed()) {
        stop_ = true;
      }
      return is_alive;
    }));
  }
  std::ranges::for_each(turns, &std::future<bool>::wait);
  std::int64_t longest = 0;
  for (int number = 0; number < count(threads_); ++number) {
    task_.incumbent.absorb(threads_[number]->incumbent);
    longest = std::max(longest, threads_[number]->budget.spent() - before[number]);
  }
  task_.budget.spend(longest);
  bool is_alive = false;
  for (std::future<bool>& turn : turns) {
    is_alive = turn.get() || is_alive;
  }
  return is_alive && !task_.incumbent.closed();
}

}  // namespace loopfold::solving
