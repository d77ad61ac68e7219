#include "solver/driver/portfolio.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include "solver/bounds/objective.hpp"

namespace loopfold::solving {
namespace {

constexpr PerFront<Front> fronts{least_ii, better_ii, least_objective, better_objective};

void log_outcome(const Monitor& monitor, const Goal& goal, Outcome outcome) {
  constexpr std::array words{"a schedule", "refuted", "open so far"};
  if (goal.objective == Objective::none) {
    monitor.tried(goal.ii, words[static_cast<int>(outcome)]);
  } else {
    monitor.log("II {}, objective at most {}: {}", goal.ii, goal.target,
                words[static_cast<int>(outcome)]);
  }
}

}  // namespace

Portfolio::Portfolio(const Task& task, const Loop& loop, std::vector<Entry> entries)
    : task_(task), loop_(loop) {
  for (Entry& entry : entries) {
    Runner& runner = runners_.emplace_back(Runner{std::move(entry), {}});
    for (const Front front : fronts) {
      runner.lanes.push_back({Stride(front, tuning::goal_patience * loop.size())});
    }
  }
}

// A bound on the objective holds at one II only, so each new best II needs its own.
void Portfolio::bound_objective() {
  Incumbent& incumbent = task_.incumbent;
  if (const Time ii = incumbent.ii(); ii < infinity && std::exchange(bounded_ii_, ii) != ii &&
                                      incumbent.objective_lower_bound(ii) == 0) {
    task_.budget.monitor().resume("objective bound");
    incumbent.raise_objective_bound(
        ii, bounds::objective_bound(task_.problem, loop_.graph, ii, task_.options.objective));
  }
}

bool Portfolio::work(Runner& runner, Front front, std::int64_t ticks) {
  Lane& lane = runner.lanes[front];
  Budget& budget = task_.budget;
  if (front >= least_objective && !budget.exhausted()) {
    bound_objective();
  }
  std::optional<Goal> goal = lane.stride.next(task_.incumbent, task_.options.objective);
  if (!goal) {
    return false;
  }
  lane.debt -= ticks;
  while (goal && lane.debt < 0 && !budget.exhausted()) {
    const std::int64_t before = budget.spent();
    budget.monitor().resume(runner.entry.name);
    const Outcome outcome = runner.entry.engine->attempt(*goal, front, -lane.debt);
    const std::int64_t spent = budget.spent() - before;
    lane.stride.record(outcome, spent, ticks);
    // Even an answer that cost nothing counts, so that a long run of them cannot hold the turn.
    lane.debt += std::max(spent, ticks / 64 + 1);
    if (outcome == Outcome::declined) {
      lane.debt = std::max<std::int64_t>(lane.debt, 0);
      return false;
    }
    log_outcome(budget.monitor(), *goal, outcome);
    if (outcome == Outcome::paused) {
      break;
    }
    [[maybe_unused]] const std::optional<Goal> settled =
        std::exchange(goal, lane.stride.next(task_.incumbent, task_.options.objective));
    assert(goal != settled);
  }
  lane.debt = std::max<std::int64_t>(lane.debt, 0);
  return true;
}

void Portfolio::lead(std::string_view name, Front front, std::int64_t ticks) {
  for (Runner& runner : runners_) {
    if (runner.entry.name == name && !task_.incumbent.closed()) {
      work(runner, front, ticks);
    }
  }
}

bool Portfolio::take_turn(std::int64_t ticks) {
  const Incumbent& incumbent = task_.incumbent;
  bool is_alive = false;
  for (Runner& runner : runners_) {
    const Entry& entry = runner.entry;
    if (ticks < entry.first_turn) {
      is_alive = true;
      continue;
    }
    const std::pair before(incumbent.ii(), incumbent.value());
    const int kept = std::max(entry.faded_percent, 400 / (4 + runner.fruitless_turns));
    bool has_worked = false;
    for (const Front front : fronts) {
      // A better II would make the work on the objective void.
      const int divisor = front >= least_objective && incumbent.ii_is_open() ? 4 : 1;
      const std::int64_t share = ticks * entry.percents[front] * kept / 10'000 / divisor;
      if (share > 0 && !incumbent.closed()) {
        has_worked = work(runner, front, share) || has_worked;
      }
    }
    const bool gained = std::pair(incumbent.ii(), incumbent.value()) < before;
    runner.fruitless_turns = gained ? 0 : runner.fruitless_turns + 1;
    is_alive = is_alive || (has_worked && (entry.faded_percent == 100 ||
                                           runner.fruitless_turns < tuning::heuristic_patience));
  }
  return is_alive && !incumbent.closed();
}

}  // namespace loopfold::solving
