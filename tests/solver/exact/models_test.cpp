// Each model alone, with no heuristic to hide its faults.
#include <gtest/gtest.h>

#include "loopfold/verify.hpp"
#include "solver/bounds/packing.hpp"
#include "solver/core/random.hpp"
#include "solver/driver/call.hpp"
#include "solver/engines/exact/engine.hpp"
#include "solver/engines/exact/slots/slot_model.hpp"
#include "solver/engines/exact/symmetry.hpp"
#include "solver/engines/exact/tightening.hpp"
#include "support/alone.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"
#include "support/processor_problem.hpp"
#include "support/random_problem.hpp"

namespace loopfold::exact {
namespace {

using testing::describe;

struct Verdict {
  Status status;
  Time ii;
  std::int64_t value;

  bool operator==(const Verdict&) const = default;
};

void PrintTo(const Verdict& verdict, std::ostream* out) {
  *out << "status " << static_cast<int>(verdict.status) << ", II " << verdict.ii << ", value "
       << verdict.value;
}

Verdict search_alone(const Problem& problem, Objective objective, ModelKind model,
                     bool with_patterns = false, std::int64_t effort = 2000,
                     const Schedule* known = nullptr) {
  const Options options{.objective = objective, .effort = effort};
  solving::Call call(problem, options);
  const Task task = call.task();
  if (!task.incumbent.closed()) {
    const auto packing = with_patterns ? bounds::packing_bound(problem, task.budget) : std::nullopt;
    const auto registers = std::make_shared<bounds::RegisterBounds>(task, call.loop());
    testing::run_alone(
        call, make_engine(task, call.loop(), packing, registers, {.model = model, .known = known}),
        40, 5000);
  }
  if (const std::optional<Schedule> schedule = task.incumbent.schedule()) {
    EXPECT_TRUE(verify(problem, *schedule).ok()) << describe(problem);
  }
  return {task.incumbent.status(), task.incumbent.ii(), task.incumbent.value()};
}

Verdict verdict_of(const testing::Optimum& optimum) {
  return optimum.feasible() ? Verdict{optimum.status, optimum.ii, optimum.objective_value}
                            : Verdict{optimum.status, infinity, infinity};
}

Verdict enumerated(const Problem& problem, Objective objective) {
  return verdict_of(testing::enumerate(problem, objective));
}

TEST(Models, EachEqualsEnumeration) {
  for (int seed = 0; seed < 2000; ++seed) {
    const Problem problem = testing::random_problem(seed, testing::all_features);
    const Objective objective = testing::random_objective(seed);
    const Verdict truth = enumerated(problem, objective);
    ASSERT_EQ(search_alone(problem, objective, ModelKind::slots, true), truth) << describe(problem);
    ASSERT_EQ(search_alone(problem, objective, ModelKind::order), truth) << describe(problem);
  }
}

TEST(Models, EachEqualsEnumerationOnProcessorsAndStalls) {
  testing::Features features = testing::all_features;
  features.late_latencies = true;
  for (int seed = 0; seed < 1200; ++seed) {
    const bool is_processor = seed % 3 > 0;
    const Problem problem = is_processor ? testing::processor_problem(seed, 3 + seed % 3)
                                         : testing::random_problem(seed, features);
    const Objective objective =
        is_processor ? testing::random_objective(seed, features) : Objective::stalls;
    const Verdict truth = enumerated(problem, objective);
    ASSERT_EQ(search_alone(problem, objective, ModelKind::slots), truth) << describe(problem);
    ASSERT_EQ(search_alone(problem, objective, ModelKind::order), truth) << describe(problem);
  }
}

TEST(Models, EachEqualsEnumerationUnderEveryRule) {
  for (int seed = 0; seed < 1500; ++seed) {
    const Problem problem = testing::random_problem(seed, testing::all_rules);
    const Objective objective = testing::random_objective(seed, testing::all_rules);
    const testing::Optimum optimum = testing::enumerate(problem, objective);
    const Schedule* const known = optimum.feasible() ? &optimum.schedule : nullptr;
    for (const ModelKind model : {ModelKind::slots, ModelKind::order}) {
      ASSERT_EQ(search_alone(problem, objective, model, false, 2000, known), verdict_of(optimum))
          << describe(problem);
    }
  }
}

// A chain-like loop with a few recurrences, whose demands pack awkwardly.
Problem awkward_problem(std::uint64_t seed, int size, Time scale) {
  Random random(seed);
  Problem problem{.name = "awkward_" + std::to_string(seed)};
  const std::int64_t capacity = scale > 1 ? 1 + seed % 5 / 4 : 10;
  for (int resource = 0; resource < (scale > 1 ? 1 : 3); ++resource) {
    problem.add_resource({"r" + std::to_string(resource), capacity});
  }
  const std::int64_t most = scale > 1 ? 1 : random.between(5, 9);
  for (int op = 0; op < size; ++op) {
    Operation operation{.name = "o" + std::to_string(op), .weight = random.between(0, 2)};
    for (int resource = 0; resource < count(problem.resources); ++resource) {
      operation.uses.push_back({resource, random.between(1, most), 0, random.between(1, scale)});
    }
    problem.add_operation(operation);
    for (auto arcs = op == 0 ? 0 : random.between(0, 2); arcs > 0; --arcs) {
      const int from = op - 1 - random.below(std::min(op, 3));
      problem.add_dependence({from, op, random.between(0, 2 * scale)});
    }
    if (random.percent(30)) {
      const int to = random.below(op + 1);
      problem.add_dependence({op, to, random.between(1, scale), random.between(1, 2)});
    }
  }
  return problem;
}

TEST(Models, PatternsEqualEnumeration) {
  for (int seed = 0; seed < 300; ++seed) {
    const Problem problem = awkward_problem(seed, 6, 1);
    ASSERT_EQ(search_alone(problem, Objective::length, ModelKind::slots, true),
              enumerated(problem, Objective::length))
        << describe(problem);
  }
}

// Problems that enumeration can do have hardly a conflict, so a wrong explanation would not show.
// These have thousands, and the models share nothing but the engine.
class Agreement {
 public:
  void expect(const Problem& problem, const Verdict& one, const Verdict& other) {
    const auto is_closed = [](const Verdict& verdict) {
      return verdict.status == Status::optimal || verdict.status == Status::infeasible;
    };
    ++tried_;
    if (is_closed(one) && is_closed(other)) {
      ++compared_;
      EXPECT_EQ(one, other) << describe(problem);
    }
  }
  [[nodiscard]] bool compared_most() const { return 10 * compared_ >= 8 * tried_; }

 private:
  int tried_ = 0;
  int compared_ = 0;
};

TEST(Models, PatternsAgreeWithPlainSlots) {
  Agreement agreement;
  for (int seed = 0; seed < 100; ++seed) {
    const Problem problem = awkward_problem(seed, 11 + seed % 5, 1);
    const Objective objective = seed % 4 == 0 ? Objective::weighted : Objective::length;
    agreement.expect(problem, search_alone(problem, objective, ModelKind::slots, true, 50),
                     search_alone(problem, objective, ModelKind::slots, false, 50));
  }
  EXPECT_TRUE(agreement.compared_most());
}

TEST(Models, OrdersAgreeWithSlotsOnLongUses) {
  Agreement agreement;
  for (int seed = 0; seed < 100; ++seed) {
    const Problem problem = awkward_problem(seed, 6 + seed % 3, 6);
    const Objective objective = seed % 3 == 0 ? Objective::weighted : Objective::length;
    agreement.expect(problem, search_alone(problem, objective, ModelKind::order, false, 50),
                     search_alone(problem, objective, ModelKind::slots, false, 50));
  }
  EXPECT_TRUE(agreement.compared_most());
}

TEST(Models, OrdersAgreeWithSlotsOnEveryFeature) {
  Agreement agreement;
  testing::Features features = testing::all_features;
  features.max_operations = 9;
  for (int seed = 0; seed < 200; ++seed) {
    const Problem problem = testing::random_problem(seed, features);
    const Objective objective = testing::random_objective(seed);
    agreement.expect(problem, search_alone(problem, objective, ModelKind::order, false, 30),
                     search_alone(problem, objective, ModelKind::slots, true, 30));
  }
  EXPECT_TRUE(agreement.compared_most());
}

// Copies of one body, so that breaking the symmetry has something to get wrong.
TEST(Models, UnrolledLoopsEqualEnumeration) {
  for (int seed = 0; seed < 300; ++seed) {
    const int copies = 2 + seed % 2;
    const Problem body = testing::random_problem(
        seed, {.long_uses = true, .weights = true, .max_operations = 6 / copies});
    Problem problem{.name = "copies_of_" + body.name, .resources = body.resources};
    for (int copy = 0; copy < copies; ++copy) {
      const int first = count(problem.operations);
      for (Operation operation : body.operations) {
        operation.name += std::to_string(copy);
        problem.add_operation(operation);
      }
      for (Dependence dependence : body.dependences) {
        dependence.from += first;
        dependence.to += first;
        problem.add_dependence(dependence);
      }
    }
    const Objective objective = seed % 3 == 0 ? Objective::weighted : Objective::length;
    const Verdict truth = enumerated(problem, objective);
    ASSERT_EQ(search_alone(problem, objective, ModelKind::slots), truth) << describe(problem);

    // The search rarely gets as far as the deeper reasoning here, so it is also put directly.
    const Workload workload = make_workload(problem, truth.ii, {});
    Budget budget;
    DistanceMatrix matrix =
        Projection(Loop(problem), workload, {truth.ii, objective, truth.value}, false, budget)
            .take_matrix();
    ASSERT_TRUE(order_copies(workload, matrix, budget) &&
                Tightening(workload, matrix, budget).windows())
        << describe(problem);
    ASSERT_EQ(make_slot_model(workload, matrix, 0, budget)->run(budget), search::Outcome::found)
        << describe(problem);
  }
}

TEST(Models, AParametricRefutationHoldsAsFarAsItSays) {
  int long_reaches = 0;
  for (int seed = 0; seed < 600; ++seed) {
    Problem problem = testing::random_problem(seed, testing::all_features);
    problem.limits.min_ii = problem.limits.max_ii = std::nullopt;
    const Workload workload = make_workload(problem, 1, {});
    const Loop loop(problem);
    for (Time ii = 1; ii <= 8; ++ii) {
      Budget budget;
      SubproblemSolver solver(loop, workload, {ii}, {.model = ModelKind::order}, nullptr, budget);
      if (solver.run(budget, infinity) != Outcome::refuted) {
        ASSERT_TRUE(verify(problem, solver.schedule()).ok()) << describe(problem);
        continue;
      }
      const Time last = std::min(solver.refuted_until(), ii + 6);
      long_reaches += last > ii ? 1 : 0;
      for (Time covered = ii; covered <= last; ++covered) {
        ASSERT_FALSE(testing::enumerate(problem, Objective::none, covered).feasible())
            << covered << describe(problem);
      }
    }
  }
  EXPECT_GT(long_reaches, 100);
}

}  // namespace
}  // namespace loopfold::exact
