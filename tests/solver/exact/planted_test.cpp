// The exact search alone, on loops too large to enumerate. A schedule is known, so a subproblem
// that it answers must never be refuted. `LOOPFOLD_PLANTED_SEEDS` sets the number of loops.
#include "support/planted.hpp"

#include <gtest/gtest.h>

#include <cstdlib>
#include <stdexcept>

#include "loopfold/names.hpp"
#include "loopfold/verify.hpp"
#include "solver/bounds/packing.hpp"
#include "solver/engines/exact/subproblem_solver.hpp"
#include "solver/lower/lowering.hpp"

namespace loopfold::exact {
namespace {

testing::Planted plant(int seed) {
  const int operations = 15 + (seed % 3 == 0 ? seed / 3 * 7 % 43 : seed % 8);
  testing::Planted planted = testing::plant_schedule(seed, operations);
  return seed % 5 < 2 ? testing::plant_rules(std::move(planted), seed / 5 * 2 + seed % 5) : planted;
}

Problem lowered(const Problem& problem) {
  Budget budget;
  const std::optional<solving::Lowered> plain = solving::lower(problem, budget);
  EXPECT_EQ(plain ? plain->contradiction : "", "");
  return plain ? plain->problem : problem;
}

class PlantedTrial {
 public:
  PlantedTrial(int seed, Objective objective)
      : planted_(plant(seed)),
        problem_(lowered(planted_.problem)),
        objective_(objective),
        loop_(problem_, objective),
        workload_(make_workload(problem_, planted_.schedule.ii,
                                bounds::packing_bound(problem_, budget_))),
        tactics_{.model = seed % 4 == 3 ? ModelKind::order : ModelKind::slots,
                 .seed = static_cast<std::uint64_t>(seed)} {}

  [[nodiscard]] const testing::Planted& planted() const { return planted_; }

  /// Asks for a schedule as good as this one, with every tightening and symmetry step.
  Outcome ask_for(const Schedule& known, Preparation preparation = Preparation::all_at_once) {
    SubproblemSolver solver = make_solver(known, preparation);
    const Outcome answer = solver.run(budget_, ticks);
    if (answer == Outcome::found) {
      EXPECT_LE(value_of(checked(solver.schedule())), value_of(known));
    }
    return answer;
  }

  /// Few schedules are as good as the one that a plain search ends with, so a step that wrongly
  /// drops some has less room to hide.
  Schedule improve() {
    Schedule best = planted_.schedule;
    SubproblemSolver solver = make_solver(planted_.schedule, Preparation::none);
    solver.follow(best);
    for (Budget part = budget_.part(2 * ticks); solver.run(part, infinity) == Outcome::found;) {
      best = checked(solver.schedule());
      if (value_of(best) == 0) {
        break;
      }
      solver.lower_target(value_of(best) - 1);
      solver.follow(best);
    }
    return best;
  }

  /// No symmetry is broken yet, so the distances must admit the schedule itself.
  bool projection_admits(const Schedule& known) {
    Projection projection(loop_, workload_, subproblem_of(known), false, budget_);
    return projection.state() == Projection::State::open &&
           projection.take_matrix().least.admits(projection.restrict(known).times);
  }

 private:
  static constexpr std::int64_t ticks = 2 * Budget::ticks_per_effort;

  [[nodiscard]] std::int64_t value_of(const Schedule& schedule) const {
    return objective_value(loop_, schedule, objective_);
  }
  [[nodiscard]] Subproblem subproblem_of(const Schedule& known) const {
    return {.ii = known.ii,
            .objective = objective_,
            .target = value_of(known),
            .assigns = !loop_.webs.empty()};
  }

  SubproblemSolver make_solver(const Schedule& known, Preparation preparation) {
    tactics_.preparation = preparation;
    tactics_.known = &known;
    return {loop_, workload_, subproblem_of(known), tactics_, nullptr, budget_};
  }

  [[nodiscard]] Schedule checked(Schedule schedule) const {
    EXPECT_TRUE(align(loop_, schedule));
    EXPECT_EQ(verify(planted_.problem, schedule).violations, std::vector<std::string>{});
    return schedule;
  }

  testing::Planted planted_;
  Problem problem_;
  Objective objective_;
  Budget budget_;
  Loop loop_;
  Workload workload_;
  Tactics tactics_;
};

// Returns whether the search found a schedule as good as the planted one.
bool try_planted(int seed, Objective objective) {
  PlantedTrial trial(seed, objective);
  const auto& [problem, schedule] = trial.planted();
  EXPECT_TRUE(verify(problem, schedule).ok());
  EXPECT_TRUE(trial.projection_admits(schedule));
  const Outcome answer = trial.ask_for(schedule);
  EXPECT_NE(answer, Outcome::refuted);
  const Schedule better = trial.improve();
  EXPECT_TRUE(trial.projection_admits(better));
  EXPECT_NE(trial.ask_for(better), Outcome::refuted);
  // Breaking a symmetry often excludes the known schedule, and the audit then has none.
  EXPECT_NE(trial.ask_for(better, Preparation::none), Outcome::refuted);
  return answer == Outcome::found;
}

class PlantedSchedule : public ::testing::TestWithParam<Objective> {};

TEST_P(PlantedSchedule, IsNeverRefuted) {
  const char* const setting = std::getenv("LOOPFOLD_PLANTED_SEEDS");
  const int seeds = setting != nullptr ? std::stoi(setting) : 60;
  int found = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    EXPECT_NO_THROW(found += try_planted(seed, GetParam()) ? 1 : 0);
  }
  EXPECT_GT(2 * found, seeds);
}

INSTANTIATE_TEST_SUITE_P(EachObjective, PlantedSchedule,
                         ::testing::Values(Objective::none, Objective::length, Objective::weighted,
                                           Objective::registers, Objective::lifetimes,
                                           Objective::stalls));

// Three operations that all claim to start at once on one unit: the audit must object.
TEST(KnownSchedule, ReachesTheAuditOfTighteningAndOfEachModel) {
  Problem problem{.resources = {{"unit", 1}}};
  for (const char* name : {"a", "b", "c"}) {
    problem.add_operation({.name = name, .uses = {{0}}});
  }
  const Schedule invalid{3, {0, 0, 0}, {0, 0, 0}};
  const Loop loop(problem);
  const Workload workload = make_workload(problem, 3, {});
  const auto run = [&](ModelKind model, Preparation preparation, const Schedule& known) {
    Budget budget;
    const Tactics tactics{.model = model, .preparation = preparation, .known = &known};
    const Subproblem subproblem{3, Objective::length, schedule_length(problem, known)};
    return SubproblemSolver(loop, workload, subproblem, tactics, nullptr, budget)
        .run(budget, infinity);
  };
  for (const ModelKind model : {ModelKind::slots, ModelKind::order}) {
    for (const Preparation preparation : {Preparation::none, Preparation::all_at_once}) {
      EXPECT_THROW(run(model, preparation, invalid), std::logic_error);
      EXPECT_EQ(run(model, preparation, {3, {0, 1, 2}, {0, 0, 0}}), Outcome::found);
    }
  }
}

}  // namespace
}  // namespace loopfold::exact
