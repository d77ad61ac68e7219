// The search engine on clauses over integer bounds, against trying every assignment.
#include "solver/search/solver.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "solver/core/random.hpp"
#include "solver/search/linear.hpp"

namespace loopfold::search {
namespace {

using Clause = std::vector<Literal>;

TEST(Literal, NegationIsTheOppositeBound) {
  const View view = Solver().add_booleans(4)[3];
  for (const std::int64_t bound : {-max_value, std::int64_t{-1}, std::int64_t{0}, max_value}) {
    EXPECT_EQ(!at_least(view, bound), at_most(view, bound - 1));
    EXPECT_EQ(at_least(negative(view), bound).bound(), bound);
    EXPECT_LT(at_least(view, bound), at_least(view, bound + 1));
  }
}

std::optional<Literal> fix_first_open(const Trail& trail) {
  for (int index = 0; index < trail.variables().size(); ++index) {
    if (const View view = trail.variables()[index]; !trail.is_fixed(view)) {
      return at_most(view, trail.low(view));
    }
  }
  return std::nullopt;
}

bool satisfies(const std::vector<std::int64_t>& values, const std::vector<Clause>& clauses) {
  return std::ranges::all_of(clauses, [&](const Clause& clause) {
    return std::ranges::any_of(clause, [&](Literal literal) {
      const std::int64_t value = values[literal.view().variable()];
      return (literal.view().is_negated() ? -value : value) >= literal.bound();
    });
  });
}

// The values are multiples of `step`; a wide step makes bounds share their atoms.
void check_random_clauses(std::uint64_t seed, std::int64_t step, int& found) {
  constexpr int variables = 6;
  Random random(seed);
  Solver solver;
  Variables views;
  for (int variable = 0; variable < variables; ++variable) {
    views.push_back(solver.add_variable(0, 3 * step));
  }
  std::vector<Clause> clauses(30);
  for (Clause& clause : clauses) {
    const int first = random.below(variables);
    for (const int apart : {0, 1, 2 + random.below(4)}) {
      const Literal bound =
          at_least(views[(first + apart) % variables], step * random.between(1, 3));
      clause.push_back(random.percent(50) ? bound : !bound);
    }
    solver.add_clause(clause);
  }
  std::vector<Linear::Term> sum;
  for (int variable = 0; variable < variables; ++variable) {
    sum.push_back({views[variable], 1});
  }
  const std::int64_t limit = step * random.between(2, 9);
  solver.add_propagator<Linear>(sum, limit);

  bool exists = false;
  std::vector<std::int64_t> values(variables);
  for (int code = 0; code < 1 << (2 * variables) && !exists; ++code) {
    for (int variable = 0; variable < variables; ++variable) {
      values[variable] = step * (code >> (2 * variable) & 3);
    }
    exists = std::reduce(values.begin(), values.end()) <= limit && satisfies(values, clauses);
  }
  Budget budget;
  const Outcome outcome = solver.search([&] { return fix_first_open(solver.trail()); }, budget);
  ASSERT_EQ(outcome, exists ? Outcome::found : Outcome::refuted) << seed;
  for (int variable = 0; variable < variables; ++variable) {
    values[variable] = solver.trail().low(views[variable]);
  }
  ASSERT_TRUE(!exists || satisfies(values, clauses)) << seed;
  found += exists ? 1 : 0;
}

TEST(Solver, EqualsEnumeration) {
  int found = 0;
  for (int seed = 0; seed < 200; ++seed) {
    check_random_clauses(seed, seed % 2 == 0 ? 1 : 1000, found);
  }
  EXPECT_GT(found, 30);
  EXPECT_LT(found, 170);
}

// Thousands of conflicts, so restarts and the forgetting of clauses happen too.
TEST(Solver, RefutesThePigeonholeInResumedSteps) {
  constexpr int holes = 8;
  Solver solver;
  const Variables cells = solver.add_booleans((holes + 1) * holes);
  for (int pigeon = 0; pigeon <= holes; ++pigeon) {
    Clause somewhere;
    for (int hole = 0; hole < holes; ++hole) {
      somewhere.push_back(holds(cells[pigeon * holes + hole]));
      for (int other = 0; other < pigeon; ++other) {
        solver.add_clause({!somewhere.back(), !holds(cells[other * holes + hole])});
      }
    }
    solver.add_clause(somewhere);
  }
  Budget budget;
  int steps = 0;
  Outcome outcome = Outcome::paused;
  for (; outcome == Outcome::paused; ++steps) {
    Budget part = budget.part(10'000);
    outcome = solver.search([&] { return fix_first_open(solver.trail()); }, part);
  }
  EXPECT_EQ(outcome, Outcome::refuted);
  EXPECT_GT(steps, 100);
}

}  // namespace
}  // namespace loopfold::search
