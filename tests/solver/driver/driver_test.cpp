// The driver with scripted engines, on a problem whose answers they are told.
#include <gtest/gtest.h>

#include <functional>

#include "solver/driver/call.hpp"
#include "solver/driver/portfolio.hpp"
#include "solver/driver/team.hpp"

namespace loopfold::solving {
namespace {

constexpr std::int64_t turn = 100'000;

struct Attempt {
  Goal goal;
  Front front;
  std::int64_t ticks;
};
using Script = std::function<Outcome(const Task&, const Attempt&)>;

class Scripted : public Engine {
 public:
  Scripted(const Task& task, Script script, std::vector<Attempt>* record)
      : task_(task), script_(std::move(script)), record_(record) {}

  Outcome attempt(const Goal& goal, Front front, std::int64_t ticks) override {
    EXPECT_EQ(outcome_of(task_.incumbent, goal, Outcome::paused), Outcome::paused)
        << "a closed goal";
    EXPECT_GT(ticks, 0);
    if (record_ != nullptr) {
      record_->push_back({goal, front, ticks});
    }
    return script_(task_, {goal, front, ticks});
  }

 private:
  Task task_;
  Script script_;
  std::vector<Attempt>* record_;
};

// Any II from 1 to beyond 100,000 is open in it, and any length from 2 on can be offered.
Problem roomy_problem() {
  return {.operations = {{.name = "a"}, {.name = "b"}},
          .dependences = {{0, 1, 1}, {0, 0, 200'000, 200'000}}};
}

Schedule schedule_of(Time ii, Time length) { return {ii, {0, length - 1}, {0, 0}}; }

// It knows that nothing is better than this II and length, and answers at once.
Script oracle(Time least, Time shortest) {
  return [=](const Task& task, const Attempt& attempt) {
    const Goal& goal = attempt.goal;
    task.budget.spend(10);
    if (goal.ii < least) {
      task.incumbent.refute(1, goal.ii);
    } else if (goal.objective == Objective::none) {
      task.incumbent.offer(schedule_of(goal.ii, 100 * shortest));
    } else if (goal.target < shortest) {
      task.incumbent.raise_objective_bound(goal.ii, goal.target + 1);
    } else {
      task.incumbent.offer(schedule_of(goal.ii, goal.target));
    }
    return outcome_of(task.incumbent, goal, Outcome::paused);
  };
}

Outcome stall(const Task& task, const Attempt& attempt) {
  task.budget.spend(attempt.ticks);
  return Outcome::paused;
}

Outcome decline(const Task& /*task*/, const Attempt& /*attempt*/) { return Outcome::declined; }

std::int64_t total_ticks(const std::vector<Attempt>& attempts) {
  std::int64_t total = 0;
  for (const Attempt& attempt : attempts) {
    total += attempt.ticks;
  }
  return total;
}

class Driver : public ::testing::Test {
 protected:
  Entry& add(Script script, PerFront<int> percents, std::vector<Attempt>* record = nullptr) {
    return entries.emplace_back(Entry{
        "scripted", std::make_unique<Scripted>(call.task(), std::move(script), record), percents});
  }
  Portfolio portfolio() { return {call.task(), call.loop(), std::move(entries)}; }
  void run() {
    Portfolio search = portfolio();
    take_turns(search, call.task().budget);
  }

  Problem problem = roomy_problem();
  Options options{.effort = 2000};
  Call call{problem, options};
  Incumbent& incumbent = call.task().incumbent;
  std::vector<Entry> entries;
  std::vector<Attempt> attempts;
};

TEST_F(Driver, ClosesWideGapsFromAboveInLogarithmicallyManyGoals) {
  incumbent.offer(schedule_of(100'000, 2));
  add(oracle(777, 5000), {0, 100, 0, 100}, &attempts);
  run();
  EXPECT_EQ(incumbent.status(), Status::optimal);
  EXPECT_EQ(std::pair(incumbent.ii(), incumbent.value()), (std::pair<Time, Time>(777, 5000)));
  EXPECT_LT(count(attempts), 150);
}

TEST_F(Driver, ClosesWideGapsFromBelowInLogarithmicallyManyGoals) {
  add(oracle(77'777, 5000), {100, 0, 100, 0}, &attempts);
  run();
  EXPECT_EQ(incumbent.status(), Status::optimal);
  EXPECT_EQ(std::pair(incumbent.ii(), incumbent.value()), (std::pair<Time, Time>(77'777, 5000)));
  EXPECT_LT(count(attempts), 250);
}

TEST_F(Driver, AHardGoalAtOneEndDoesNotHoldUpTheOther) {
  add(
      [](const Task& task, const Attempt& attempt) {
        return attempt.goal.ii < 50 ? stall(task, attempt) : oracle(1, 2)(task, attempt);
      },
      {100, 100, 100, 100});
  incumbent.offer(schedule_of(1000, 900));
  run();
  EXPECT_EQ(incumbent.status(), Status::feasible);
  EXPECT_EQ(std::pair(incumbent.ii(), incumbent.value()), (std::pair<Time, Time>(50, 2)));
  EXPECT_EQ(incumbent.ii_lower_bound(), 1);
}

TEST_F(Driver, SharesATurnAsTheTableSays) {
  std::vector<Attempt> small;
  add(stall, {100, 0, 0, 0}, &attempts);
  add(stall, {25, 0, 0, 0}, &small);
  portfolio().take_turn(turn);
  EXPECT_EQ(total_ticks(attempts), turn);
  EXPECT_EQ(total_ticks(small), turn / 4);
}

TEST_F(Driver, AnEngineRepaysAnOverrun) {
  add(
      [](const Task& task, const Attempt&) {
        task.budget.spend(3 * turn);
        return Outcome::paused;
      },
      {100, 0, 0, 0}, &attempts);
  Portfolio search = portfolio();
  for (int index = 0; index < 9; ++index) {
    EXPECT_TRUE(search.take_turn(turn));
  }
  EXPECT_EQ(count(attempts), 3);
}

TEST_F(Driver, AnEngineSitsOutTurnsThatAreTooShortForIt) {
  add(stall, {100, 0, 0, 0}, &attempts).first_turn = 2 * turn;
  Portfolio search = portfolio();
  EXPECT_TRUE(search.take_turn(turn));
  EXPECT_TRUE(attempts.empty());
  search.take_turn(2 * turn);
  EXPECT_EQ(count(attempts), 1);
}

TEST_F(Driver, AFruitlessHeuristicFadesAndIsGivenUp) {
  add(stall, {100, 0, 0, 0}, &attempts).faded_percent = 25;
  Portfolio search = portfolio();
  int turns = 0;
  while (search.take_turn(turn)) {
    ASSERT_LT(++turns, 1000);
  }
  EXPECT_EQ(attempts.front().ticks, turn);
  EXPECT_EQ(attempts.back().ticks, turn / 4);
}

TEST_F(Driver, StopsWithoutAClaimWhenEveryEngineDeclines) {
  add(decline, {100, 100, 100, 100}, &attempts);
  run();
  EXPECT_EQ(count(attempts), 2);
  EXPECT_EQ(incumbent.status(), Status::unknown);
}

TEST_F(Driver, StopsAtTheBudget) {
  add(stall, {100, 100, 0, 0});
  run();
  EXPECT_LE(call.task().budget.spent(),
            *options.effort * Budget::ticks_per_effort + tuning::longest_turn);
  EXPECT_TRUE(call.task().budget.exhausted());
}

TEST_F(Driver, StopsSkippingIIsOnceAProofCoversOnlyItsOwn) {
  Stride stride(least_ii, 0);
  int skips = 0;
  while (incumbent.ii_lower_bound() < 100) {
    const Time ii = stride.next(incumbent, Objective::none).value().ii;
    skips += ii > incumbent.ii_lower_bound() ? 1 : 0;
    incumbent.refute(ii, ii);
    stride.record(Outcome::refuted, 1, turn);
  }
  EXPECT_EQ(skips, 1);
}

TEST_F(Driver, NeverAsksForARefutedII) {
  incumbent.offer(schedule_of(100, 2));
  incumbent.refute(11, 99);
  add(oracle(1, 2), {0, 100, 0, 100}, &attempts);
  run();
  EXPECT_LE(attempts.front().goal.ii, 10);
  EXPECT_EQ(incumbent.ii(), 1);
}

TEST(Team, JoinsOneThreadsScheduleWithAnothersProof) {
  const Problem problem = roomy_problem();
  const Options options{.objective = Objective::none, .effort = 2000, .threads = 2};
  Call call(problem, options);
  Team team(call.task(), call.loop(), [](const Task& own, int thread) {
    const Script half = [thread](const Task& task, const Attempt& attempt) {
      return (attempt.goal.ii < 9) == (thread == 0) ? oracle(9, 2)(task, attempt)
                                                    : stall(task, attempt);
    };
    std::vector<Entry> table;
    table.push_back({"half", std::make_unique<Scripted>(own, half, nullptr), {100, 100, 0, 0}});
    return table;
  });
  take_turns(team, call.task().budget);
  EXPECT_EQ(call.task().incumbent.status(), Status::optimal);
  EXPECT_EQ(call.task().incumbent.ii(), 9);
}

}  // namespace
}  // namespace loopfold::solving
