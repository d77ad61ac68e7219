#include "solver/portfolio/portfolio.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <future>
#include <memory>
#include <utility>
#include <vector>

#include "solver/exact/worker.hpp"
#include "solver/heuristics/ims.hpp"
#include "solver/heuristics/polish.hpp"

namespace loopfold::solving {
namespace {

constexpr std::int64_t first_turn = Budget::ticks_per_effort / 2;
constexpr std::int64_t longest_turn = 150 * Budget::ticks_per_effort;
// Before this, starting a thread or an annealing would cost more than it gains.
constexpr std::int64_t long_turn = 2 * Budget::ticks_per_effort;
// While the exact search works, heuristic rounds that gain nothing get one tick in this many.
constexpr int polish_share = 32;

exact::Tactics tactics_of(int member, std::uint64_t seed) {
  constexpr std::array<search::Style, 4> styles{
      {{}, {0.9, 16, false}, {0.98, 256, true}, {0.85, 32, true}}};
  return {exact::Engine::automatic, styles[member % count(styles)], seed + member};
}

// An exact search and a heuristic, which take turns.
class Member {
 public:
  Member(const Task& task, const graph::Digraph& graph, const exact::Machine& machine,
         const exact::Tactics& tactics)
      : task_(task), worker_(task, graph, machine, tactics), polisher_(task, graph, tactics.seed) {
    // The heuristic sits out a tiny loop's first turn.
    polish_credit_ = machine.is_tiny() ? -first_turn / polish_share : 0;
  }

  exact::Worker& worker() { return worker_; }

  // False if neither can get any further.
  bool take_turn(std::int64_t ticks) {
    constexpr int patience = 2000;
    polish_credit_ += exact_reaches_ ? ticks / polish_share : ticks;
    const std::int64_t until = task_.budget.spent() + ticks;
    while (polish_credit_ > 0 && task_.budget.spent() < until && !task_.incumbent.closed() &&
           !task_.budget.exhausted()) {
      const std::int64_t before = task_.budget.spent();
      polisher_.run_round();
      if (polisher_.rounds_without_gain() > 0) {
        polish_credit_ -= task_.budget.spent() - before + first_turn / polish_share;
      }
    }
    if (ticks >= long_turn && !task_.incumbent.closed()) {
      polisher_.run_annealing(ticks);
    }
    exact_reaches_ = !task_.incumbent.closed() && worker_.take_turn(ticks);
    return exact_reaches_ || polisher_.rounds_without_gain() < patience;
  }

 private:
  Task task_;
  exact::Worker worker_;
  heuristics::Polisher polisher_;
  std::int64_t polish_credit_ = 0;
  bool exact_reaches_ = true;
};

// A member on another thread, with its own budget and incumbent.
struct Helper {
  Helper(const Task& task, const graph::Digraph& graph, const exact::Machine& machine,
         const exact::Tactics& tactics, const std::atomic<bool>& stop)
      : options{.objective = task.options.objective,
                .retiming = task.options.retiming,
                .seed = tactics.seed},
        budget(task.budget.fork(stop)),
        incumbent(task.problem, options, budget, task.incumbent.last_useful_ii()),
        member({task.problem, options, budget, incumbent}, graph, machine, tactics) {}

  Options options;
  Budget budget;
  Incumbent incumbent;
  Member member;
};

class Team {
 public:
  Team(const Task& task, const graph::Digraph& graph, const exact::Machine& machine) : task_(task) {
    for (int member = 0; member < task.options.threads; ++member) {
      helpers_.push_back(std::make_unique<Helper>(task, graph, machine,
                                                  tactics_of(member, task.options.seed), stop_));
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

void run_portfolio(const Task& task, const graph::Digraph& graph, const exact::Machine& machine) {
  std::int64_t ticks = first_turn;
  const auto take_turns = [&](auto& runner, std::int64_t until) {
    for (; ticks < until; ticks = std::min(ticks + ticks / 2, longest_turn)) {
      if (task.incumbent.closed() || task.budget.exhausted() || !runner.take_turn(ticks)) {
        return false;
      }
    }
    return true;
  };
  {
    Member alone(task, graph, machine, tactics_of(0, task.options.seed));
    // On a small loop the least II is mostly settled sooner than the heuristic would climb.
    constexpr int small_loop = 300;
    if (count(machine.kind) <= small_loop) {
      alone.worker().settle_least_ii(ticks);
    }
    if (task.incumbent.ii_is_open()) {
      heuristics::run_ims(task, graph);
    }
    if (!take_turns(alone, task.options.threads == 1 ? infinity : long_turn)) {
      return;
    }
  }
  Team team(task, graph, machine);
  take_turns(team, infinity);
}

}  // namespace loopfold::solving
