// Each propagator of the order model, against all the solutions of tiny instances.
#include <gtest/gtest.h>

#include <numeric>

#include "solver/engines/exact/objective_terms.hpp"
#include "solver/engines/exact/order/price_limit.hpp"
#include "solver/engines/exact/order/stretches.hpp"
#include "tiny.hpp"

namespace loopfold::exact {
namespace {

using search::Solution;
using testing::check_explanations;

// Quotients, and after them the closure, which is propagator 0.
struct Orders {
  explicit Orders(const Tiny& source) : tiny(source), quotients(solver, tiny.matrix) {}

  [[nodiscard]] Stretches uses() const {
    return collect_stretches({tiny.tasks, {}, {}, {}, 1}, tiny.matrix)[0];
  }

  void add_closure() {
    always = search::holds(solver.add_variable(1, 1));
    closure = &solver.add_propagator<Closure>(tiny.matrix, quotients, always);
  }

  void add_disjunctive() {
    const Separation separation = separate(uses(), 1, tiny.matrix, quotients);
    add_closure();
    solver.add_propagator<Disjunctive>(*closure, tiny.ii, separation.unary.value());
  }

  [[nodiscard]] std::vector<Solution> solutions(const std::vector<Assignment>& assignments) const {
    std::vector<Solution> all;
    for (const Assignment& assignment : assignments) {
      quotients.assign(assignment.times, all.emplace_back(solver.trail()));
    }
    return all;
  }

  /// The earliest times for the order on the trail.
  [[nodiscard]] Assignment earliest() const {
    const std::span<const Time> row = closure->paths().least().row(tiny.matrix.zero);
    return {{row.begin(), row.end()}, {}};
  }

  const Tiny& tiny;
  search::Solver solver;
  Quotients quotients;
  search::Literal always;
  Closure* closure = nullptr;
};

// For one cycle or two, as far as the II has room.
void share_one_unit(Tiny& tiny) {
  Time spare = tiny.ii - count(tiny.tasks.operations);
  for (Operation& task : tiny.tasks.operations) {
    const Time extra = spare > 0 && tiny.random.percent(70) ? 1 : 0;
    spare -= extra;
    task.uses = {{0, 1, tiny.random.between(0, 2), 1 + extra}};
  }
  tiny.add_tight_resource();
}

TEST(Closure, AcceptsExactlyTheOrdersThatHaveTimes) {
  std::int64_t checked = 0;
  for (int seed = 0; seed < 60; ++seed) {
    Tiny tiny(seed, 4, 4 + seed % 3, 6);
    share_one_unit(tiny);
    Orders orders(tiny);
    ASSERT_TRUE(separate(orders.uses(), 1, tiny.matrix, orders.quotients).suffices);
    orders.add_closure();
    check_explanations(orders.solver, orders.solutions(tiny.all_that_fit()), seed, [&] {
      return tiny.matrix.least.admits(orders.earliest().times) && tiny.fits(orders.earliest());
    });
    checked += orders.solver.audit()->checked(0);
  }
  EXPECT_GT(checked, 1000);
}

TEST(Disjunctive, CountsOnlyTheUsesBetweenTwoOthers) {
  std::int64_t checked = 0;
  for (int seed = 0; seed < 50; ++seed) {
    Tiny tiny(seed, 5, 6 + seed % 2, 7);
    share_one_unit(tiny);
    Orders orders(tiny);
    orders.add_disjunctive();
    check_explanations(orders.solver, orders.solutions(tiny.all_that_fit()), seed);
    checked += orders.solver.audit()->checked(1);
  }
  // Most of what it deduces is edges, whose reasons are checked within the closure's.
  EXPECT_GT(checked, 50);
}

TEST(Disjunctive, AddsUpUsesWhoseOrderIsOpen) {
  Tiny tiny = on_one_unit(7, {{0, 0}, {1, 5}, {1, 5}, {1, 5}, {2, 6}});
  for (const int between : {1, 2, 3}) {
    tiny.matrix.least.require(between, 4, 1);
  }
  Orders orders(tiny);
  orders.add_disjunctive();
  ASSERT_EQ(propagate_at_root(orders.solver), search::Outcome::found);
  EXPECT_EQ(orders.earliest().times[4], 4);
}

// The first task's use is optional, and the capacity is a variable.
TEST(Cumulative, AcceptsExactlyWhatFits) {
  std::int64_t checked = 0;
  for (int seed = 0; seed < 60; ++seed) {
    Tiny tiny(seed, 4, 3 + seed % 2, 4);
    for (Operation& task : tiny.tasks.operations) {
      task.uses = {
          {0, tiny.random.between(1, 2), tiny.random.between(0, 1), tiny.random.between(1, 5)}};
    }
    tiny.add_tight_resource();
    Orders orders(tiny);
    std::vector<Checkpoint> checkpoints = make_checkpoints(orders.uses(), orders.quotients);
    orders.add_closure();
    const std::int64_t most = tiny.tasks.resources[0].capacity + seed % 2;
    const search::View capacity = orders.solver.add_variable(0, most);
    const search::Literal held = search::holds(orders.solver.add_variable(0, 1));
    for (Checkpoint& checkpoint : checkpoints) {
      checkpoint.capacity = capacity;
      std::ranges::for_each(checkpoint.covers, [&](Cover& cover) { cover.held = orders.always; });
      checkpoint.covers[0].held = held;
    }
    orders.solver.add_propagator<Cumulative>(checkpoints, orders.always);
    Operation& first = tiny.tasks.operations[0];
    first.alternatives = {{}, std::exchange(first.uses, {})};
    std::vector<Solution> solutions;
    for (const Assignment& assignment : tiny.all()) {
      for (std::int64_t room = tiny.peak_load(assignment); room <= most; ++room) {
        solutions.push_back(orders.solutions({assignment})[0]);
        solutions.back().set(capacity, room);
        solutions.back().set(held, assignment.modes[0] == 1);
      }
    }
    check_explanations(orders.solver, solutions, seed, [&] {
      const search::Trail& trail = orders.solver.trail();
      return tiny.peak_load({orders.earliest().times, {trail.is_true(held) ? 1 : 0}}) <=
             trail.low(capacity);
    });
    checked += orders.solver.audit()->checked(1);
  }
  EXPECT_GT(checked, 1000);
}

TEST(PriceLimit, AcceptsExactlyTheOrdersThatHaveCheapTimes) {
  std::int64_t checked = 0;
  for (int seed = 0; seed < 100; ++seed) {
    Tiny tiny(seed, 4, 5 + seed % 3, 6);
    share_one_unit(tiny);
    DistanceMatrix& matrix = tiny.matrix;
    matrix.subproblem.objective = seed % 2 == 0 ? Objective::weighted : Objective::lifetimes;
    tiny.add_lifetimes(seed % 2 == 0 ? 0 : 3);
    matrix.register_limits = {infinity};
    for (int task = 0; seed % 2 == 0 && task < 4; ++task) {
      matrix.weights[task] = tiny.random.between(0, 3);
    }
    const auto cost = [&](const std::vector<Time>& times) {
      const std::vector<std::int64_t> live = tiny.live(times);
      return std::inner_product(times.begin(), times.end(), matrix.weights.begin(),
                                std::reduce(live.begin(), live.end()));
    };
    std::vector<Assignment> cheap = tiny.all_that_fit();
    std::int64_t limit = 1000;
    for (const Assignment& assignment : cheap) {
      limit = std::min(limit, cost(assignment.times) + seed % 5);
    }
    std::erase_if(cheap, [&](const Assignment& one) { return cost(one.times) > limit; });
    Orders orders(tiny);
    separate(orders.uses(), 1, matrix, orders.quotients);
    orders.add_closure();
    const PriceLimit& price =
        orders.solver.add_propagator<PriceLimit>(matrix, orders.closure->paths(), limit);
    check_explanations(orders.solver, orders.solutions(cheap), seed, [&] {
      const std::vector<Time> times =
          price.witness().empty() ? orders.earliest().times : price.witness();
      return orders.closure->paths().least().admits(times) && cost(times) <= limit;
    });
    checked += orders.solver.audit()->checked(1);
  }
  EXPECT_GT(checked, 100);
}

}  // namespace
}  // namespace loopfold::exact
