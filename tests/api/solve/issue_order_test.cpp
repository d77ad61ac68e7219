// `solve` and `bound` against the oracle, on tiny problems with an issue order.
// LOOPFOLD_ORDERED_SEEDS sets their number.
#include <gtest/gtest.h>

#include <cstdlib>
#include <string>
#include <utility>

#include "loopfold/names.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/verify.hpp"
#include "support/describe.hpp"
#include "support/enumerate_order.hpp"
#include "support/random_order.hpp"

namespace loopfold {
namespace {

struct Case {
  explicit Case(int seed)
      : problem(testing::random_ordered_problem(seed)),
        objective(testing::random_ordered_objective(seed)),
        optimum(testing::enumerate_order(problem, objective)) {}

  [[nodiscard]] std::string text() const {
    return "objective " + std::string(to_string(objective)) + testing::describe(problem);
  }

  [[nodiscard]] Result solved() const {
    Result result = solve(problem, {.objective = objective, .effort = 2000});
    EXPECT_EQ(verify(problem, result).violations, std::vector<std::string>{}) << text();
    return result;
  }

  void expect_optimum(const Result& result) const {
    ASSERT_EQ(to_string(result.status), to_string(optimum.status)) << text();
    if (result.schedule) {
      EXPECT_EQ(std::pair(result.schedule->ii, result.objective_value),
                std::pair(optimum.ii, optimum.objective_value))
          << text();
    }
  }

  Problem problem;
  Objective objective;
  testing::Optimum optimum;
};

int seeds() {
  const char* wanted = std::getenv("LOOPFOLD_ORDERED_SEEDS");  // NOLINT(concurrency-mt-unsafe)
  return wanted != nullptr ? std::stoi(wanted) : 900;
}

TEST(OrderedProblems, SolveEqualsEnumeration) {
  for (int seed = 0; seed < seeds() && !HasFailure(); ++seed) {
    const Case tiny(seed);
    tiny.expect_optimum(tiny.solved());
  }
}

TEST(OrderedProblems, ALimitThatDoesNotBindChangesNothing) {
  for (int seed = 0; seed < seeds() / 3 && !HasFailure(); ++seed) {
    Case tiny(seed);
    if (!tiny.optimum.feasible()) {
      continue;
    }
    tiny.problem.limits.max_ii.reset();
    tiny.expect_optimum(tiny.solved());
    const auto stages = std::exchange(tiny.problem.limits.max_stages, std::nullopt);
    const Result free = tiny.solved();
    ASSERT_TRUE(free.schedule) << tiny.text();
    EXPECT_LE(std::pair(free.ii_lower_bound, free.objective_lower_bound),
              std::pair(tiny.optimum.ii, tiny.optimum.objective_value))
        << tiny.text();
    if (free.status == Status::optimal && free.stages <= stages) {
      tiny.expect_optimum(free);
    }
  }
}

TEST(OrderedProblems, TheClassicBoundsHold) {
  for (int seed = 0; seed < seeds() / 3 && !HasFailure(); ++seed) {
    const Case tiny(seed);
    for (const BoundMethod method : {BoundMethod::mii, BoundMethod::packing}) {
      const Bound found = bound(tiny.problem, method, {.objective = tiny.objective, .effort = 100});
      const Result claim{.certificate = found.certificate};
      EXPECT_EQ(verify(tiny.problem, claim).violations, std::vector<std::string>{}) << tiny.text();
      if (tiny.optimum.feasible()) {
        EXPECT_TRUE(found.feasible.value_or(true)) << tiny.text();
        EXPECT_LE(std::pair(found.ii_lower_bound, found.objective_lower_bound.value_or(0)),
                  std::pair(tiny.optimum.ii, static_cast<double>(tiny.optimum.objective_value)))
            << tiny.text();
      }
    }
  }
}

}  // namespace
}  // namespace loopfold
