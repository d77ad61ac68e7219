// Each search in positions alone, against the oracle. Within `auto`, the relaxation would settle
// most tiny problems before either has run.
#include <gtest/gtest.h>

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "solver/driver/call.hpp"
#include "solver/engines/positions/engines.hpp"
#include "solver/lower/issue_slots.hpp"
#include "solver/verify/rules.hpp"
#include "support/enumerate_order.hpp"
#include "support/random_order.hpp"

namespace loopfold::issue {
namespace {

constexpr int seeds = 500;
constexpr std::int64_t ticks = 200 * Budget::ticks_per_effort;

struct Tiny {
  explicit Tiny(int seed)
      : problem(testing::random_ordered_problem(seed)),
        options{.objective = testing::random_ordered_objective(seed), .effort = 1'000'000},
        optimum(testing::enumerate_order(problem, options.objective)),
        call(problem, options),
        incumbent(call.task().incumbent) {}

  /// Everything in cycle 0, which tells a search nothing.
  [[nodiscard]] Schedule blank(Time ii) const {
    const std::size_t size = problem.operations.size();
    return {.ii = ii,
            .starts = std::vector<Time>(size),
            .alternatives = std::vector<int>(size),
            .issue_slots = std::vector<int>(size)};
  }

  Problem problem;
  Options options;
  testing::Optimum optimum;
  solving::Call call;
  Incumbent& incumbent;
};

void settle(Engine& engine, const Goal& goal) {
  const Outcome outcome = engine.attempt(goal, least_ii, ticks);
  EXPECT_TRUE(outcome == Outcome::found || outcome == Outcome::refuted) << "at II " << goal.ii;
}

TEST(ExactSearchInPositions, EqualsEnumeration) {
  int refutations = 0;
  for (int seed = 0; seed < seeds && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Tiny tiny(seed);
    Incumbent& incumbent = tiny.incumbent;
    if (incumbent.closed()) {
      EXPECT_FALSE(tiny.optimum.feasible());
      continue;
    }
    Context context(tiny.call.task(), tiny.call.loop(), tiny.problem);
    const std::unique_ptr<Engine> engine = make_exact_engine(context);
    while (incumbent.ii_is_open() && !HasFailure()) {
      context.relaxed = tiny.blank(incumbent.ii_lower_bound());
      settle(*engine, {incumbent.ii_lower_bound()});
      refutations += incumbent.schedule() ? 0 : 1;
    }
    while (!incumbent.closed() && !HasFailure()) {
      settle(*engine, {incumbent.ii(), tiny.options.objective, incumbent.value() - 1});
    }
    ASSERT_EQ(incumbent.status(), tiny.optimum.status);
    if (tiny.optimum.feasible()) {
      EXPECT_EQ(std::pair(incumbent.ii(), incumbent.value()),
                std::pair(tiny.optimum.ii, tiny.optimum.objective_value));
    }
  }
  EXPECT_GT(refutations, seeds / 10);
}

TEST(Repair, FindsMostOptimaFromNothingAndBreaksNoRule) {
  int tried = 0;
  int found = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    SCOPED_TRACE(seed);
    Tiny tiny(seed);
    if (!tiny.optimum.feasible()) {
      continue;
    }
    Context context(tiny.call.task(), tiny.call.loop(), tiny.problem);
    Schedule start = tiny.blank(tiny.optimum.ii);
    place_kernel(context.order, start, context.task.budget);
    std::vector<bool> limited;
    for (const RegisterFile& file : context.fine.problem.register_files) {
      limited.push_back(file.capacity.has_value());
    }
    const breakout::Supernodes nodes(context.fine.loop, limited);
    Repair repair(context.order, context.relaxation, context.fine, nodes, start, seed);
    Budget budget = tiny.call.task().budget.part(Budget::ticks_per_effort);
    ++tried;
    if (!repair.aim({tiny.optimum.ii, tiny.options.objective, tiny.optimum.objective_value})) {
      continue;
    }
    if (const std::optional<Schedule> schedule = repair.run(budget)) {
      ++found;
      std::vector<std::string> violations;
      model::check_rules(tiny.problem, *schedule, violations);
      EXPECT_EQ(violations, std::vector<std::string>{});
      EXPECT_TRUE(context.offer(*schedule));
      EXPECT_EQ(tiny.incumbent.value(), tiny.optimum.objective_value);
    }
  }
  EXPECT_GT(4 * found, 3 * tried);
}

}  // namespace
}  // namespace loopfold::issue
