#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "thesis/ilp/colgen_bound.hpp"
#include "thesis/ilp/helpers.hpp"
#include "thesis/ilp/lp_bound.hpp"
#include "thesis/ilp/master.hpp"
#include "thesis/lp/relaxation.hpp"

namespace loopfold::ilp {
namespace {

constexpr double no_solution = 1e18;
constexpr double tolerance = 1e-4;

double value_of(const Relaxed& relaxed) {
  EXPECT_TRUE(relaxed.complete);
  return relaxed.refuted ? no_solution : relaxed.objective_bound;
}

double bound_value(const Sample& sample, BoundMethod method, Formulation formulation, Time ii) {
  const Bound result = bound(sample.problem, method, sample.with(formulation), ii);
  EXPECT_TRUE(result.complete);
  return result.objective_lower_bound.value_or(no_solution);
}

/// Calls `check` at the two least IIs that the classic bounds leave open.
template <typename Check>
void for_each_open_ii(int samples, Check check) {
  for (int seed = 0; seed < samples && !::testing::Test::HasFailure(); ++seed) {
    Sample sample(seed);
    sample.problem.limits.max_ii = std::nullopt;
    const Bound classic = bound(sample.problem, BoundMethod::mii, sample.options);
    for (Time ii = classic.ii_lower_bound;
         classic.feasible != false && ii <= classic.ii_lower_bound + 1; ++ii) {
      SCOPED_TRACE("II " + std::to_string(ii) + ", " + sample.describe());
      check(sample, ii);
    }
  }
}

TEST(Relaxations, ObeyTheoremsOneAndTwoAndRiseTowardsTheOptimum) {
  int strengthened_wins = 0;
  int master_wins = 0;
  for_each_open_ii(100, [&](const Sample& sample, Time ii) {
    std::vector<double> linear;
    std::vector<double> master;
    for (const Formulation formulation : formulations) {
      linear.push_back(bound_value(sample, BoundMethod::lp, formulation, ii));
      master.push_back(bound_value(sample, BoundMethod::colgen, formulation, ii));
    }
    for (const std::vector<double>& values : {linear, master}) {
      EXPECT_NEAR(values[0], values[2], tolerance);
      EXPECT_NEAR(values[1], values[3], tolerance);
      EXPECT_LE(values[0], values[1] + tolerance);
    }
    EXPECT_LE(linear[0], master[0] + tolerance);
    EXPECT_LE(linear[1], master[1] + tolerance);
    const auto optimum = testing::enumerate(sample.problem, sample.options.objective, ii);
    if (optimum.feasible()) {
      EXPECT_LE(std::ranges::max(master), static_cast<double>(optimum.objective_value));
      EXPECT_LE(std::ranges::max(linear), static_cast<double>(optimum.objective_value));
    }
    strengthened_wins += linear[1] > linear[0] + tolerance ? 1 : 0;
    master_wins += master[1] > linear[1] + tolerance ? 1 : 0;
  });
  EXPECT_GT(strengthened_wins, 5);
  EXPECT_GT(master_wins, 5);
}

TEST(Relaxations, HaveTheValueOfThePublishedForm) {
  for_each_open_ii(60, [](const Sample& sample, Time ii) {
    for (const Formulation formulation : formulations) {
      const Options options = sample.with(formulation);
      ModelSpec spec = whole_model(sample.problem, options, ii);
      spec.form = Form::trimmed;
      const ScheduleModel model(sample.problem, spec);
      Budget budget;
      lp::Simplex simplex(model.program());
      EXPECT_NEAR(value_of(lp::solve_relaxation(model.program(), simplex, budget)),
                  value_of(lp_relaxation(sample.problem, options, budget)(ii)), tolerance);
    }
  });
}

/// The value of the master that has every set in every slot from the start.
double full_master_value(const Problem& problem, const Options& options, Time ii) {
  Budget budget;
  SlotSets sets(problem, ii, budget);
  Master master(problem, whole_model(problem, options, ii), sets.operations());
  for (int members = 1; members < 1 << count(sets.operations()); ++members) {
    SlotSet set;
    std::vector<std::int64_t> room = bounds::capacities(problem);
    for (int member = 0; member < count(sets.operations()); ++member) {
      if ((members >> member) % 2 == 1) {
        set.push_back(member);
        bounds::occupy(bounds::start_demand(problem.operations[sets.operations()[member]]), 1,
                       room);
      }
    }
    if (std::ranges::all_of(room, [](auto left) { return left >= 0; }) && sets.admit(set, budget)) {
      for (int slot = 0; slot < ii; ++slot) {
        master.add(slot, set);
      }
    }
  }
  return master.solve(budget) == lp::Outcome::optimal ? master.value() : no_solution;
}

TEST(ColumnGeneration, ReachesTheValueOfTheFullMaster) {
  for_each_open_ii(150, [](const Sample& sample, Time ii) {
    for (const Formulation formulation : {Formulation::decomp, Formulation::decomp_plus}) {
      EXPECT_NEAR(bound_value(sample, BoundMethod::colgen, formulation, ii),
                  full_master_value(sample.problem, sample.with(formulation), ii), tolerance);
    }
  });
}

TEST(Relaxations, StayValidWhereverTheBudgetEnds) {
  int stopped_with_a_bound = 0;
  for_each_open_ii(40, [&](const Sample& sample, Time ii) {
    for (const auto relaxation : {lp_relaxation, colgen_relaxation}) {
      Budget whole;
      const double value = value_of(relaxation(sample.problem, sample.options, whole)(ii));
      for (std::int64_t ticks = whole.spent(); ticks > 10'000; ticks -= ticks / 4) {
        Budget part = whole.part(ticks);
        const Relaxed early = relaxation(sample.problem, sample.options, part)(ii);
        EXPECT_LE(early.refuted ? no_solution : early.objective_bound, value + tolerance);
        stopped_with_a_bound += !early.complete && early.objective_bound > 0 ? 1 : 0;
      }
    }
  });
  EXPECT_GT(stopped_with_a_bound, 20);
}

/// Operations that use nothing, on one circuit of distance 1.
Problem ring(const std::vector<Time>& latencies) {
  Problem problem;
  for (int op = 0; op < count(latencies); ++op) {
    problem.add_operation({"op" + std::to_string(op)});
    const int next = (op + 1) % count(latencies);
    problem.add_dependence({op, next, latencies[op], next == 0 ? 1 : 0});
  }
  return problem;
}

TEST(TheoremThree, KeepsApartThePairOfThePublishedExample) {
  Budget budget;
  SlotSets tight(ring({1, 1}), 2, budget);
  EXPECT_EQ(tight.price({1, 1}, 0, budget).value().most, 1);
  SlotSets loose(ring({2, 0}), 2, budget);
  EXPECT_EQ(loose.price({1, 1}, 0, budget).value().most, 2);
}

TEST(TheoremThree, KeepsApartATripleWhosePairsMayMeet) {
  Problem problem = ring({1, 1, 1});
  problem.dependences.back().distance = 2;
  Budget budget;
  SlotSets sets(problem, 4, budget);
  EXPECT_TRUE(sets.admit({0, 1}, budget) && sets.admit({1, 2}, budget) &&
              sets.admit({0, 2}, budget));
  EXPECT_EQ(sets.price({2, 3, 4}, 0, budget).value().most, 7);
}

TEST(Relaxations, KeepToAnEffortWhileTheLimitsRefuteOneIiAfterAnother) {
  Problem problem = chain(2, 1'000'000'000);
  problem.limits.max_stages = 1;
  for (const BoundMethod method : {BoundMethod::lp, BoundMethod::colgen, BoundMethod::lagrangian}) {
    const Bound result = bound(problem, method, {.effort = 1});
    EXPECT_FALSE(result.complete);
    EXPECT_GT(result.ii_lower_bound, 2);
    EXPECT_LT(result.ii_lower_bound, 1000);
  }
}

TEST(Relaxations, TakeNoMemoryPerOperationAndSlotThatTheModelLacks) {
  Problem problem{.operations = std::vector<Operation>(100'000)};
  for (int op = 0; op < count(problem.operations); ++op) {
    problem.operations[op].name = std::to_string(op);
  }
  problem.limits = {.min_ii = 10'000, .max_length = 1};
  const Options options{.formulation = Formulation::direct_plus, .effort = 1000};
  const Bound result = bound(problem, BoundMethod::lp, options);
  EXPECT_TRUE(result.complete);
  EXPECT_EQ(result.objective_lower_bound, 1);
}

TEST(Relaxations, RefuseWhatIsTooLarge) {
  for (const BoundMethod method : {BoundMethod::lp, BoundMethod::colgen}) {
    const std::string long_ii = error_of([&] { bound(chain(3, 5, 10'000), method); });
    EXPECT_TRUE(mentions(long_ii, "at II 30000 is too large"));
    EXPECT_TRUE(mentions(long_ii, "use the bound method 'packing' instead"));

    const Problem far = chain(2, 1'000'000'000);
    const std::string long_horizon =
        error_of([&] { bound(far, method, {.formulation = Formulation::direct}); });
    EXPECT_TRUE(mentions(long_horizon, "use the formulation 'decomp' or"));
    EXPECT_NEAR(bound(far, method).objective_lower_bound.value(), 1'000'000'001.5, 0.5);
  }
}

}  // namespace
}  // namespace loopfold::ilp
