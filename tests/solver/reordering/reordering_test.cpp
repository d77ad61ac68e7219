// The search over orders, against the verifier and against enumeration.
#include <gtest/gtest.h>

#include "loopfold/solve.hpp"
#include "loopfold/verify.hpp"
#include "programs.hpp"
#include "solver/core/colouring.hpp"
#include "solver/core/metrics.hpp"
#include "solver/driver/call.hpp"
#include "solver/engines/reordering/annealing.hpp"
#include "solver/engines/reordering/engine.hpp"
#include "solver/engines/reordering/starts.hpp"
#include "support/describe.hpp"
#include "support/enumerate_order.hpp"
#include "support/random_order.hpp"

namespace loopfold::reordering {
namespace {

using testing::Program;

struct Compiled {
  explicit Compiled(Problem given)
      : problem(std::move(given)),
        call(problem, options),
        context(call.task(), call.loop(), problem),
        code(call.task().incumbent.closed() ? std::nullopt
                                            : compile(context.order, call.task().budget)) {}

  [[nodiscard]] std::optional<Sequence> written() const {
    const std::optional<KernelOrder> order = code ? written_order(*code) : std::nullopt;
    return order ? Sequence::time(*code, *order) : std::nullopt;
  }

  /// Absent if it finds no registers.
  std::optional<Schedule> coloured(const Sequence& sequence) {
    Schedule schedule = in_positions(sequence.schedule(), context.order.width);
    const bool fits = sequence.excess() == 0 &&
                      (context.fine.loop.webs.empty() ||
                       assign_registers(context.fine.loop, schedule, call.task().budget));
    return fits ? std::optional(in_cycles(schedule, context.order.width)) : std::nullopt;
  }

  /// The II that the engine reaches by itself, without windows.
  Time search(std::int64_t effort) {
    const auto engine = make_engine(context, [](const Problem&) { return std::nullopt; });
    const Incumbent& incumbent = call.task().incumbent;
    engine->attempt({incumbent.ii_lower_bound()}, better_ii, effort * Budget::ticks_per_effort);
    return incumbent.ii();
  }

  Problem problem;
  Options options{.objective = Objective::none, .effort = 1'000'000};
  solving::Call call;
  issue::Context context;
  std::optional<Code> code;
};

std::optional<Schedule> solve_exactly(const Problem& window) {
  return solve(window, {.objective = Objective::none, .effort = 50}).schedule;
}

Problem long_loop(int seed) {
  Problem problem = testing::random_ordered_problem(seed);
  problem.limits.max_ii = problem.limits.max_length = std::nullopt;
  return unroll(problem, 8);
}

TEST(Sequence, EveryOrderThatItPassesKeepsEveryRule) {
  int verified = 0;
  int shortened = 0;
  for (int seed = 0; seed < 400; ++seed) {
    Compiled loop(long_loop(seed));
    std::optional<Sequence> sequence = loop.written();
    if (!sequence) {
      continue;
    }
    const Time first_ii = sequence->ii();
    Random random(seed);
    Moves moves(*loop.code);
    Annealing annealing(sequence->size() / (1 + seed % 2), 8, draw_temperature(random), 0.01);
    for (; !annealing.is_over();
         annealing.sweep(*sequence, moves, random, loop.call.task().budget)) {
      if (const std::optional<Schedule> found = loop.coloured(*sequence)) {
        const Schedule& schedule = *found;
        ASSERT_EQ(verify(loop.problem, schedule).violations, std::vector<std::string>{})
            << "seed " << seed;
        ++verified;
        if (const std::optional<Sequence> again = Sequence::of(*loop.code, schedule)) {
          ASSERT_EQ(again->schedule().starts, schedule.starts);
        }
      }
    }
    shortened += sequence->ii() < first_ii ? 1 : 0;
  }
  EXPECT_GT(verified, 1000);
  EXPECT_GT(shortened, 50);
}

TEST(Reordering, MostlyReachesTheOptimumOfTinyPrograms) {
  int optimal = 0;
  for (int seed = 0; seed < 40; ++seed) {
    Problem problem = testing::random_program(seed, 5, 3);
    problem.limits.max_ii = 20;
    const Time least = testing::enumerate_order(problem, Objective::none).ii;
    const Time found = Compiled(problem).search(1);
    ASSERT_TRUE(least <= found && found <= 20) << testing::describe(problem);
    optimal += found == least ? 1 : 0;
  }
  EXPECT_GT(optimal, 28);
}

TEST(Reordering, CodeThatIsValidAsWrittenGetsASchedule) {
  for (int seed = 0; seed < 20; ++seed) {
    EXPECT_LT(Compiled(testing::random_program(seed, 300, 6 + seed)).search(1), infinity) << seed;
  }
}

TEST(Reordering, ComesDownToALimitThatTheWrittenOrderIsAbove) {
  Problem problem = testing::carry_chains(30, 5);
  problem.limits.max_ii = 130;
  Compiled code(problem);
  EXPECT_GT(code.written()->ii(), 250);
  // The boundary, the first product, and 4 cycles for each chain, whose last cycle the next shares.
  EXPECT_EQ(code.search(100), 1 + 5 + 30 * 4 + 1);
}

TEST(Reordering, EndsWithItsBudgetWhereNoMoveFallsInStep) {
  Problem problem{.issue_width = 2};
  for (int op = 0; op < 20'000; ++op) {
    problem.add_operation({.name = fmt::format("{}", op)});
    problem.add_dependence({op, op, 9000, 1});
  }
  Compiled loop(problem);
  Budget& budget = loop.call.task().budget;
  Budget part = budget.part(Budget::ticks_per_effort);
  Sequence sequence = loop.written().value();
  Random random(0);
  Moves moves(*loop.code);
  Annealing(sequence.size(), 1, 0.5, 0).sweep(sequence, moves, random, part);
  EXPECT_LT(part.spent(), 5 * Budget::ticks_per_effort);
}

TEST(Reordering, KeepsToALeastII) {
  Problem problem = testing::carry_chains(4, 5);
  problem.limits.min_ii = 90;
  EXPECT_EQ(Compiled(problem).search(5), 90);
}

TEST(Reordering, InterleavesStreamsThatAreWrittenOneAfterTheOther) {
  Problem problem{.register_files = {{"x", 16}, {"v", 16}}, .issue_width = 2};
  for (int op = 0; op < 200; ++op) {
    problem.add_operation({.name = fmt::format("{}", op), .result = Value{op / 100}});
    if (op % 100 > 0) {
      problem.add_dependence({op - 1, op, 1});
    }
  }
  const Compiled loop(problem);
  EXPECT_GE(loop.written()->ii(), 199);
  const KernelOrder merged = interleave(*loop.code, *written_order(*loop.code));
  EXPECT_EQ(Sequence::time(*loop.code, merged)->ii(), 100);
}

TEST(Windows, AnExactWindowSavesACycleAndKeepsEveryRule) {
  int shortened = 0;
  for (int seed = 0; seed < 120; ++seed) {
    Compiled loop(seed % 2 == 0 ? testing::random_program(seed, 50, 12) : long_loop(seed));
    std::optional<Sequence> sequence = loop.written();
    if (!sequence || sequence->excess() > 0) {
      continue;
    }
    const Time before = sequence->ii();
    for (int step = 0; step < 2 + seed % 7; ++step) {
      sequence->advance();
    }
    shorten_window(*loop.code, *sequence, 12, solve_exactly);
    EXPECT_LE(sequence->ii(), before);
    shortened += sequence->ii() < before ? 1 : 0;
    if (const std::optional<Schedule> schedule = loop.coloured(*sequence)) {
      EXPECT_TRUE(verify(loop.problem, *schedule).ok()) << seed;
    }
  }
  EXPECT_GT(shortened, 30);
}

TEST(LoneRegisters, TheBoundsEqualEnumeration) {
  int ordered = 0;
  for (int seed = 0; seed < 150; ++seed) {
    Random random(seed);
    Program program(2 + seed % 2, 2, 1);
    for (int index = 0; index < 5; ++index) {
      const bool carries = index > 0 && random.percent(60);
      const bool sets_flags = index == 0 || random.percent(70);
      program.add({sets_flags ? Program::flags : 0}, {carries ? Program::flags : 0},
                  random.between(0, 2));
    }
    Problem problem = program.finish(seed % 2);
    problem.limits.max_ii = 12;
    const testing::Optimum optimum = testing::enumerate_order(problem, Objective::none);
    const Result result = solve(problem, {.objective = Objective::none, .effort = 5000});
    ASSERT_EQ(result.status, optimum.status) << testing::describe(problem);
    ASSERT_EQ(result.schedule.value().ii, optimum.ii) << testing::describe(problem);
    const auto is_implied = [](const Dependence& arc) {
      return arc.kind == DependenceKind::order && arc.latency == 0 && arc.distance == 0;
    };
    const Compiled lowered(problem);
    ordered += std::ranges::any_of(lowered.context.order.dependences, is_implied) ? 1 : 0;
  }
  EXPECT_GT(ordered, 50);
}

TEST(LoneRegisters, ProveThatCarryChainsFollowEachOther) {
  const Result result =
      solve(testing::carry_chains(30, 5), {.objective = Objective::none, .effort = 3000});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.ii_lower_bound, 1 + 5 + 30 * 4 + 1);
}

}  // namespace
}  // namespace loopfold::reordering
