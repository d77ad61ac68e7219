// The engine's own propagators against all the solutions of tiny instances, and the audit against
// propagators that are wrong.
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "solver/core/random.hpp"
#include "solver/search/differences.hpp"
#include "solver/search/linear.hpp"
#include "support/explanations.hpp"

namespace loopfold::search {
namespace {

using Point = std::vector<std::int64_t>;
using Rule = std::function<bool(const Point&)>;

struct Box {
  explicit Box(std::vector<testing::Range> sides) : ranges(std::move(sides)) {
    for (const auto& [low, high] : ranges) {
      variables.push_back(solver.add_variable(low, high));
    }
  }

  /// Returns how many explanations of the first propagator were checked.
  std::int64_t check(const Rule& rule, std::uint64_t seed) {
    std::vector<Solution> solutions;
    testing::each_point(ranges, [&](const Point& point) {
      if (rule(point)) {
        Solution& solution = solutions.emplace_back(solver.trail());
        for (int index = 0; index < variables.size(); ++index) {
          solution.set(variables[index], point[index]);
        }
      }
    });
    testing::check_explanations(solver, solutions, seed, [&] {
      Point point;
      for (int index = 0; index < variables.size(); ++index) {
        point.push_back(solver.trail().low(variables[index]));
      }
      return rule(point);
    });
    return solver.audit()->checked(0);
  }

  std::vector<testing::Range> ranges;
  Solver solver;
  Variables variables;
};

TEST(Linear, AcceptsExactlyTheSumsWithinItsLimit) {
  std::int64_t checked = 0;
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    Box box({{-2, 2}, {0, 3}, {-1, 3}, {1, 4}});
    Point coefficients;
    std::vector<Linear::Term> terms;
    for (int index = 0; index < 4; ++index) {
      const std::int64_t size = random.between(1, 4);
      const bool negated = random.percent(40);
      coefficients.push_back(negated ? -size : size);
      terms.push_back({negated ? negative(box.variables[index]) : box.variables[index], size});
    }
    const std::int64_t limit = random.between(-10, 6);
    box.solver.add_propagator<Linear>(terms, limit);
    checked += box.check(
        [&](const Point& point) {
          return std::inner_product(point.begin(), point.end(), coefficients.begin(),
                                    std::int64_t{0}) <= limit;
        },
        seed);
  }
  EXPECT_GT(checked, 1000);
}

TEST(Differences, AcceptExactlyTheTimesThatKeepThem) {
  std::int64_t checked = 0;
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    // They are not the solver's first variables, and the bounds keep the constraints.
    Box box({{0, 1}, {0, 3}, {1, 4}, {-1, 2}, {2, 5}});
    std::vector<graph::Difference> constraints;
    for (int arc = 0; arc < 5; ++arc) {
      const int from = random.below(4);
      const int to = (from + 1 + random.below(3)) % 4;
      const Time apart = box.ranges[1 + to].low - box.ranges[1 + from].low;
      constraints.push_back({from, to, apart - random.between(0, 2)});
    }
    box.solver.add_propagator<Differences>(Variables(box.variables[1], 4), constraints);
    checked += box.check(
        [&](const Point& point) {
          return std::ranges::all_of(constraints, [&](const graph::Difference& arc) {
            return point[1 + arc.to] - point[1 + arc.from] >= arc.least;
          });
        },
        seed);
  }
  EXPECT_GT(checked, 1000);
}

enum class Fault { none, missing_reason, late_reason, too_strong, false_conflict, too_weak };

// `x >= 1` and `y >= 1` together imply `z >= 1`.
class Faulty : public Propagator {
 public:
  Faulty(Solver& solver, Variables xyz, Fault fault) : solver_(solver), xyz_(xyz), fault_(fault) {}

  bool propagate() override {
    const std::vector given{holds(xyz_[0]), holds(xyz_[1])};
    if (!solver_.trail().is_true(given[0]) || !solver_.trail().is_true(given[1]) ||
        fault_ == Fault::too_weak) {
      return true;
    }
    return fault_ == Fault::false_conflict
               ? solver_.fail(given)
               : solver_.imply(at_least(xyz_[2], fault_ == Fault::too_strong ? 2 : 1),
                               on_demand(0));
  }

  void explain(std::uint64_t /*data*/, Literal needed, int /*before*/,
               std::vector<Literal>& reasons) override {
    reasons.push_back(holds(xyz_[0]));
    if (fault_ != Fault::missing_reason) {
      reasons.push_back(fault_ == Fault::late_reason ? needed : holds(xyz_[1]));
    }
  }

 private:
  Solver& solver_;
  Variables xyz_;
  Fault fault_;
};

void check_faulty(Fault fault) {
  for (int seed = 0; seed < 5; ++seed) {
    Box box({{0, 2}, {0, 2}, {0, 2}});
    box.solver.add_propagator<Faulty>(box.variables, fault);
    box.check([](const Point& xyz) { return xyz[0] < 1 || xyz[1] < 1 || xyz[2] >= 1; }, seed);
  }
}

TEST(Audit, CatchesEachKindOfFault) {
  EXPECT_NO_THROW(check_faulty(Fault::none));
  for (const Fault fault : {Fault::missing_reason, Fault::late_reason, Fault::too_strong,
                            Fault::false_conflict, Fault::too_weak}) {
    EXPECT_THROW(check_faulty(fault), std::logic_error) << static_cast<int>(fault);
  }
}

TEST(Audit, ChecksTheModelAgainstAKnownSolution) {
  Box box({{0, 2}, {0, 2}});
  box.solver.add_clause({holds(box.variables[0]), holds(box.variables[1])});
  const auto know = [&](std::int64_t first, std::optional<std::int64_t> second) {
    Solution solution(box.solver.trail());
    solution.set(box.variables[0], first);
    if (second) {
      solution.set(box.variables[1], *second);
    }
    box.solver.know({solution});
  };
  EXPECT_THROW(know(0, 0), std::logic_error);
  EXPECT_THROW(know(3, 0), std::logic_error);
  EXPECT_THROW(know(1, std::nullopt), std::logic_error);
  EXPECT_NO_THROW(know(1, 0));
  EXPECT_THROW(box.solver.add_clause({holds(box.variables[1])}), std::logic_error);
}

TEST(Audit, IsAttachedFromTheStartOnlyWithAssertions) {
#ifdef NDEBUG
  EXPECT_EQ(Solver().audit(), nullptr);
#else
  EXPECT_NE(Solver().audit(), nullptr);
#endif
}

}  // namespace
}  // namespace loopfold::search
