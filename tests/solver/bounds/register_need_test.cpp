#include "solver/bounds/registers/register_need.hpp"

#include <gtest/gtest.h>

#include <bit>

#include "loopfold/solve.hpp"
#include "solver/core/random.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"
#include "support/processor_problem.hpp"
#include "support/random_problem.hpp"

namespace loopfold::bounds {
namespace {

std::int64_t need_of_first_file(const Problem& problem) {
  const Loop loop(problem);
  Budget budget;
  const auto need = RegisterNeed::make(loop, 0, budget);
  while (need->least() < need->sequence().peak) {
    need->settle(need->least(), budget);
  }
  return need->least();
}

TEST(RegisterNeed, NoIIGetsByWithLessAndNearlyAlwaysSomeWithJustThat) {
  int tried = 0;
  int exact = 0;
  for (int seed = 0; seed < 1200; ++seed) {
    Problem problem = seed % 2 == 0 ? testing::random_problem(seed, testing::all_features)
                                    : testing::processor_problem(seed, 4);
    problem.limits = {};
    for (RegisterFile& file : problem.register_files) {
      file.capacity.reset();
    }
    if (problem.register_files.empty() ||
        !testing::enumerate(problem, Objective::none).feasible()) {
      continue;
    }
    const std::int64_t need = need_of_first_file(problem);
    if (need > 0) {
      problem.register_files[0].capacity = need - 1;
      ASSERT_FALSE(testing::enumerate(problem, Objective::none).feasible())
          << testing::describe(problem);
      problem.register_files[0].capacity = need;
      ++tried;
      exact += testing::enumerate(problem, Objective::none).feasible() ? 1 : 0;
    }
  }
  EXPECT_GT(tried, 300);
  EXPECT_GT(100 * exact, 95 * tried);
}

// Straight-line code whose latencies are all 1, on a machine that starts `width` operations at
// once.
Problem random_block(std::uint64_t seed, int size, int width) {
  Random random(seed);
  Problem problem{.resources = {{"issue", width}}, .register_files = {{"gpr"}}};
  for (int op = 0; op < size; ++op) {
    problem.add_operation({.name = "o" + std::to_string(op), .uses = {{0}}, .result = Value{}});
    for (auto reads = op < 3 ? 0 : random.between(0, 3); reads > 0; --reads) {
      problem.add_dependence({random.below(op), op, 1});
    }
  }
  return problem;
}

// Over every set of started operations, and every set that could start next.
int least_peak_by_subsets(const Problem& problem, int width) {
  const int size = count(problem.operations);
  std::vector<unsigned> operands(size);
  std::vector<unsigned> readers(size);
  for (const Dependence& arc : problem.dependences) {
    operands[arc.to] |= 1U << arc.from;
    readers[arc.from] |= 1U << arc.to;
  }
  std::vector<int> peaks(1U << size, size + 1);
  peaks[0] = 0;
  for (unsigned started = 0; started < peaks.size(); ++started) {
    if (peaks[started] > size) {
      continue;
    }
    unsigned ready = 0;
    int live = 0;
    for (int op = 0; op < size; ++op) {
      const bool has_started = (started >> op & 1U) != 0;
      ready |= !has_started && (operands[op] & ~started) == 0 ? 1U << op : 0;
      live += has_started && (readers[op] & ~started) != 0 ? 1 : 0;
    }
    for (unsigned next = ready; next != 0; next = (next - 1) & ready) {
      if (std::popcount(next) <= width) {
        peaks[started | next] = std::min(peaks[started | next], std::max(peaks[started], live));
      }
    }
  }
  return peaks.back();
}

TEST(RegisterNeed, EqualsTheSearchOverAllSubsets) {
  for (int seed = 0; seed < 900; ++seed) {
    const int width = 1 + seed % 3;
    const Problem problem = random_block(seed, 9 + seed % 6, width);
    ASSERT_EQ(need_of_first_file(problem), least_peak_by_subsets(problem, width))
        << testing::describe(problem);
  }
}

// Summing 32 values in a balanced tree takes six registers, which no single cut shows.
TEST(RegisterNeed, NamesTheFileThatIsTooSmall) {
  Problem tree{.resources = {{"issue", 1}}, .register_files = {{"flags", 1}, {"gpr", 4}}};
  for (int op = 0; op < 63; ++op) {
    tree.add_operation({.name = "o" + std::to_string(op), .uses = {{0}}, .result = Value{1}});
    if (op > 0) {
      tree.add_dependence({op, (op - 1) / 2, 1});
    }
  }
  const Result result = solve(tree, {.effort = 2000});
  EXPECT_EQ(result.status, Status::infeasible);
  EXPECT_TRUE(result.reason.starts_with(
      "register file 'gpr' has 4 registers, but the loop needs at least "))
      << result.reason;
  tree.register_files[1].capacity = 6;
  EXPECT_TRUE(solve(tree, {.objective = Objective::none, .effort = 2000}).schedule);
}

}  // namespace
}  // namespace loopfold::bounds
