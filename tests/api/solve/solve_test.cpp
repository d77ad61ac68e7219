#include <gtest/gtest.h>

#include <fstream>
#include <new>
#include <sstream>
#include <string>
#include <thread>
#include <tuple>

#include "loopfold/generate.hpp"
#include "loopfold/names.hpp"
#include "loopfold/verify.hpp"
#include "solver/core/arithmetic.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"
#include "support/paths.hpp"
#include "support/random_problem.hpp"

namespace loopfold {
namespace {

// Far too hard to prove, so that a search on it always uses its whole budget.
Problem stubborn_loop() { return redraw_demands(generate({.operations = 70}), {.max_demand = 5}); }

Result timeless(Result result) {
  result.seconds = 0;
  return result;
}

TEST(Solve, EqualsEnumerationAndTheHeuristicNeverBeatsIt) {
  int heuristic_optima = 0;
  for (int seed = 0; seed < 1500; ++seed) {
    const Problem problem = testing::random_problem(seed, testing::all_features);
    const Objective objective = testing::random_objective(seed);
    const testing::Optimum optimum = testing::enumerate(problem, objective);
    const Result exact = solve(problem, {.objective = objective});
    const Result heuristic = solve(problem, {.method = Method::ims, .objective = objective});
    ASSERT_EQ(exact.status, optimum.status) << testing::describe(problem);
    ASSERT_TRUE(verify(problem, exact).ok() || !exact.schedule) << testing::describe(problem);
    if (!optimum.feasible()) {
      ASSERT_FALSE(heuristic.schedule || exact.reason.empty()) << testing::describe(problem);
      continue;
    }
    const std::pair best(optimum.ii, optimum.objective_value);
    ASSERT_EQ(std::pair(exact.schedule->ii, exact.objective_value), best)
        << testing::describe(problem);
    ASSERT_LE(heuristic.ii_lower_bound, optimum.ii) << testing::describe(problem);
    if (heuristic.status == Status::optimal) {
      ASSERT_EQ(std::pair(heuristic.schedule->ii, heuristic.objective_value), best);
      ++heuristic_optima;
    }
  }
  EXPECT_GT(heuristic_optima, 300);
}

TEST(Solve, InfeasibleProblemsNameTheirOperations) {
  Problem problem{.resources = {{"alu", 2}}, .operations = {{"wide"}, {"next"}}};
  problem.operations[0].uses = {{0, 3}};
  EXPECT_EQ(solve(problem).reason,
            "operation 'wide' needs 3 of 'alu' at once, but its capacity is 2");
  problem.operations[0].uses.clear();
  problem.dependences = {{0, 1, 2}, {1, 0, 1}};
  EXPECT_EQ(solve(problem).reason,
            "the circuit 'wide' -> 'next' -> 'wide' has latency 3 and distance 0");
  problem.dependences[1].distance = 1;
  EXPECT_EQ(solve(problem, {.limits = {.max_ii = 2}}).reason,
            "the circuit 'wide' -> 'next' -> 'wide' needs an II of at least 3, but max_ii is 2");
}

TEST(Solve, TheReasonKnowsAFixedIIFromALimit) {
  Problem problem{.operations = {{"a"}}, .dependences = {{0, 0, 3, 1}}};
  const auto reason_at = [&](Time ii) { return solve(problem, {.limits = {ii, ii}}).reason; };
  EXPECT_EQ(reason_at(1),
            "the circuit 'a' -> 'a' needs an II of at least 3, but the II is fixed at 1");
  problem.limits = {.min_ii = 4, .max_ii = 6};
  EXPECT_EQ(reason_at(3), "the II is fixed at 3, but min_ii is 4");
  EXPECT_EQ(reason_at(7), "the II is fixed at 7, but max_ii is 6");
}

// The callback stands in for an allocation that fails once there is a schedule.
TEST(SolveThreads, ShortMemoryIsTheReasonUnlessTheResultIsProven) {
  Options options{.effort = 1000};
  std::optional<Time> first_ii;
  options.on_progress = [&](const Progress& now) {
    first_ii = first_ii ? first_ii : now.ii;
    if (first_ii && now.ii < first_ii) {
      throw std::bad_alloc();
    }
  };
  for (const int threads : {1, 3}) {
    first_ii.reset();
    options.threads = threads;
    const Result result = solve(stubborn_loop(), options);
    EXPECT_EQ(result.status, Status::feasible);
    EXPECT_EQ(result.reason, "memory ran short, so the search ended with the best schedule so far");
  }
  EXPECT_EQ(solve(stubborn_loop(), {.effort = 20}).reason, "");

  options.on_progress = [](const Progress& now) {
    if (now.objective_value == now.objective_lower_bound) {
      throw std::bad_alloc();
    }
  };
  const Result proven = solve({.operations = {{"a"}}}, options);
  EXPECT_EQ(proven.status, Status::optimal);
  EXPECT_EQ(proven.reason, "");
}

TEST(Bound, AValueThatNoDoubleHoldsIsRoundedDown) {
  constexpr std::int64_t large = 999'999'991;
  const Problem problem{.operations = {{"a"}, {.name = "b", .weight = large}},
                        .dependences = {{0, 1, large}}};
  const Bound result = bound(problem, BoundMethod::mii, {.objective = Objective::weighted});
  static_assert(static_cast<std::int64_t>(static_cast<double>(large * large)) > large * large);
  const auto value = static_cast<std::int64_t>(result.objective_lower_bound.value_or(0));
  EXPECT_LE(value, large * large);
  EXPECT_GT(value, large * large - 128);
}

TEST(Solve, OptionsOnlyNarrowTheLimits) {
  const Problem problem{.operations = {{"a"}}, .limits = {.min_ii = 3, .max_ii = 9}};
  EXPECT_EQ(solve(problem, {.limits = {.min_ii = 1}}).schedule->ii, 3);
  EXPECT_EQ(solve(problem, {.limits = {.min_ii = 5, .max_ii = 5}}).schedule->ii, 5);
  EXPECT_EQ(solve(problem, {.limits = {.min_ii = 10, .max_ii = 10}}).status, Status::infeasible);
}

Problem scaled(Problem problem, Time factor) {
  for (Dependence& dependence : problem.dependences) {
    dependence.latency *= factor;
  }
  for (Operation& operation : problem.operations) {
    operation.duration *= factor;
    for (Use& use : operation.uses) {
      use.offset *= factor;
      use.cycles *= factor;
    }
  }
  return problem;
}

// The effort is too small for any work per cycle or per II.
TEST(Solve, HugeNumbersCostNoMoreWork) {
  const testing::Features features{.long_uses = true,
                                   .offsets = true,
                                   .registers = true,
                                   .negative_latencies = true,
                                   .zero_circuits = true};
  for (int seed = 0; seed < 500; ++seed) {
    const Problem small = testing::random_problem(seed, features);
    const Problem huge = scaled(small, 100'000'000);
    const Objective objective = testing::random_objective(seed, features);
    const Result result = solve(huge, {.objective = objective, .effort = 200});
    ASSERT_TRUE(result.status == Status::optimal || result.status == Status::infeasible)
        << testing::describe(huge);
    if (const testing::Optimum optimum = testing::enumerate(small, objective); optimum.feasible()) {
      // Stretching the small schedule gives one for the huge problem.
      ASSERT_TRUE(result.schedule) << testing::describe(huge);
      ASSERT_LE(result.schedule->ii, optimum.ii * 100'000'000) << testing::describe(huge);
    }
  }
}

// Placing one operation after another leaves gaps here that filling whole slots does not.
TEST(Solve, AVeryLargeLoopIsPackedEarly) {
  Problem chain{.resources = {{"alu", 10}}};
  for (int op = 0; op < 5000; ++op) {
    chain.add_operation({.name = "o" + std::to_string(op), .uses = {{0, 1 + op * op % 7}}});
    if (op > 0) {
      chain.add_dependence({op - 1, op, 3});
    }
  }
  const Result result = solve(chain, {.objective = Objective::none, .effort = 100});
  ASSERT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.schedule->ii, result.bounds.resource);
}

TEST(Solve, MaxLiveIsExactThoughALifetimePasses64Bits) {
  constexpr std::int64_t large = 1'000'000'000;
  Problem problem{.register_files = {{"gpr"}},
                  .operations = {{.name = "a", .result = Value{}}},
                  .dependences = {{0, 0, 1, large}},
                  .limits = {.min_ii = 1000 * large}};
  const Result result = solve(problem, {.objective = Objective::registers});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.max_live, std::vector{large});
  problem.register_files[0].capacity = large - 1;
  EXPECT_FALSE(solve(problem, {.effort = 1}).schedule);

  problem = {.register_files = {{"gpr"}}};
  for (const char* name : {"a", "b", "c"}) {
    const int op = problem.add_operation({.name = name, .result = Value{0, large}});
    problem.add_dependence({op, op, 1, large});
  }
  EXPECT_THROW(solve(problem), Error);
}

TEST(Solve, LooseLimitsAndLongDistancesChangeNothing) {
  for (int seed = 0; seed < 300; ++seed) {
    const Problem problem = testing::random_problem(seed, {.long_uses = true, .registers = true});
    Problem loose = problem;
    loose.limits = {.max_stages = 1'000'000'000'000'000, .max_length = 1'000'000'000'000'000'000};
    loose.add_dependence(
        {count(problem.operations) - 1, 0, 1, 1'000'000'000, DependenceKind::order});
    const Result plain = solve(problem);
    const Result result = solve(loose, {.effort = 200});
    ASSERT_EQ(std::tie(result.status, result.length), std::tie(plain.status, plain.length))
        << testing::describe(loose);
  }
}

TEST(Solve, AHintIsUsedUnlessItBreaksARule) {
  const Problem problem = stubborn_loop();
  const Result first = solve(problem, {.effort = 20});
  Options options{.effort = 0, .hint = first.schedule};
  EXPECT_EQ(solve(problem, options).schedule, first.schedule);
  options.hint->ii = 1;
  EXPECT_EQ(solve(problem, options).status, Status::unknown);
}

TEST(Solve, ProgressOnlyImprovesAndCancellingKeepsTheBest) {
  std::atomic<bool> cancel = false;
  Progress last;
  Options options{.time_limit = 1e9, .cancel = &cancel};
  options.on_progress = [&](const Progress& now) {
    EXPECT_GE(now.ii_lower_bound, last.ii_lower_bound);
    EXPECT_LE(now.ii.value_or(infinity), last.ii.value_or(infinity));
    cancel = cancel || (last.ii && now.ii < last.ii);
    last = now;
  };
  const Result result = solve(stubborn_loop(), options);
  EXPECT_EQ(result.status, Status::feasible);
  EXPECT_EQ(result.schedule->ii, last.ii);
}

TEST(SolveThreads, AnEffortGivesTheSameResultEvenBesideOtherSolves) {
  const Problem problem = stubborn_loop();
  for (const int threads : {1, 3}) {
    const Options options{.effort = 250, .threads = threads};
    Result beside;
    std::jthread other([&] { beside = solve(problem, options); });
    const Result result = solve(problem, options);
    other.join();
    EXPECT_EQ(result.status, Status::feasible);
    EXPECT_EQ(timeless(result), timeless(beside));
  }
}

TEST(SolveThreads, APortfolioProvesWhatOneThreadDoes) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const Problem problem =
        redraw_demands(generate({.operations = 26, .seed = seed}), {.max_demand = 7});
    const Result alone = solve(problem, {.time_limit = 1e9});
    const Result team = solve(problem, {.time_limit = 1e9, .threads = 4});
    EXPECT_EQ(team.status, Status::optimal);
    EXPECT_EQ(std::pair(team.schedule->ii, team.length),
              std::pair(alone.schedule->ii, alone.length));
  }
}

// Each row of the table in the docs names a method, and each column a feature.
class SupportTable : public ::testing::Test {
 protected:
  static std::vector<std::string> cells(const std::string& line) {
    std::vector<std::string> cells;
    std::istringstream stream(line.substr(1));
    for (std::string cell; std::getline(stream, cell, '|');) {
      std::erase(cell, '`');
      cells.push_back(cell.substr(1, cell.size() - 2));
    }
    return cells;
  }

  static bool accepts(const std::string& feature, const std::string& method) {
    Problem problem{.resources = {{"unit", 1}}, .register_files = {{"gpr"}}};
    problem.add_operation({.name = "a", .weight = 1, .uses = {{0}}, .result = Value{}});
    problem.add_operation({.name = "b", .uses = {{0}}});
    problem.add_dependence({0, 1, 2});
    Options options{.effort = 100};
    if (feature == "Tables") {
      problem.operations[0].uses = {{0, 1, 1, 2}};
    } else if (feature == "Limits") {
      problem.limits = {2, 9, 3, 9};
    } else if (feature == "Alternatives") {
      problem.operations[1].alternatives = {{{0}}, {}};
    } else if (feature == "Clock") {
      problem.clock_period = 1;
      problem.operations[0].delay_out = 2;
    } else if (feature == "Several results") {
      problem.operations[1].results = {{}, {.offset = 1}};
    } else if (feature == "Named registers") {
      problem.register_files[0].registers = {"r0", "r1"};
    } else if (feature == "Stage rules") {
      problem.operations[1].max_stage = 0;
    } else if (feature == "Register capacity") {
      problem.register_files[0].capacity = 4;
    } else {
      options.objective = parse_objective(feature);
    }
    try {
      if (method.starts_with("bound ")) {
        return bound(problem, parse_bound_method(method.substr(6)), options).ii_lower_bound >= 2;
      }
      options.method = parse_method(method);
      return solve(problem, options).schedule.has_value();
    } catch (const Error& error) {
      EXPECT_NE(std::string(error.what()).find("does not support"), std::string::npos);
      return false;
    }
  }
};

TEST_F(SupportTable, IsTrue) {
  std::ifstream page(testing::source_folder() / "docs" / "methods.md");
  std::vector<std::string> features;
  int methods = 0;
  for (std::string line; std::getline(page, line);) {
    if (line.starts_with("| Method | Tables")) {
      features = cells(line);
    } else if (!line.starts_with("| ")) {
      features.clear();
    } else if (!features.empty() && line.starts_with("| `")) {
      const std::vector<std::string> row = cells(line);
      for (int column = 1; column < count(row); ++column) {
        EXPECT_EQ(accepts(features[column], row[0]) ? "yes" : "no", row[column])
            << row[0] << ", " << features[column];
      }
      ++methods;
    }
  }
  EXPECT_EQ(methods, 12);
}

}  // namespace
}  // namespace loopfold
