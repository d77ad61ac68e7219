// The oracle on several results, stage rules, named registers and chaining, each alone and all
// mixed. Its judge is the verifier, applied to every vector of starts in a window and every
// assignment of registers.
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "solver/verify/rules.hpp"
#include "support/describe.hpp"
#include "support/enumerate.hpp"
#include "support/enumerate_slots.hpp"
#include "support/random_problem.hpp"

namespace loopfold::testing {
namespace {

/// Absent if the schedule breaks a rule.
std::optional<std::int64_t> verified_value(const Problem& problem, const Schedule& schedule,
                                           Objective objective) {
  std::vector<std::string> violations;
  const auto figures = model::check_rules(problem, schedule, violations);
  if (!violations.empty()) {
    return std::nullopt;
  }
  const std::vector<model::Exact> by_objective = {
      figures->length,
      figures->weighted,
      std::accumulate(figures->max_live.begin(), figures->max_live.end(), model::Exact{0}),
      figures->lifetimes,
      0,
      figures->stalls};
  return static_cast<std::int64_t>(by_objective[static_cast<int>(objective)]);
}

/// One wheel of an odometer.
bool turn(auto& digit, std::int64_t size) {
  digit = digit + 1 < size ? digit + 1 : 0;
  return digit != 0;
}

bool next_registers(const Problem& problem, Schedule& schedule) {
  for (std::size_t op = 0; op < schedule.registers.size(); ++op) {
    for (std::size_t result = 0; result < schedule.registers[op].size(); ++result) {
      const int file = results_of(problem.operations[op])[result].register_file;
      const auto size = std::ssize(problem.register_files[file].registers);
      if (size > 0 && turn(schedule.registers[op][result], size)) {
        return true;
      }
    }
  }
  return false;
}

bool next_times(const Problem& problem, Time window, Schedule& schedule) {
  for (std::size_t op = 0; op < schedule.starts.size(); ++op) {
    if (turn(schedule.starts[op], window) ||
        turn(schedule.alternatives[op], std::ssize(problem.operations[op].alternatives))) {
      return true;
    }
  }
  return false;
}

/// A relaxation that needs no assignment, which spares most starts the search for one.
Problem unnamed(Problem problem) {
  for (RegisterFile& file : problem.register_files) {
    if (!file.registers.empty()) {
      file = {file.name, std::ssize(file.registers)};
    }
  }
  return problem;
}

std::optional<std::int64_t> brute_force(const Problem& problem, Objective objective, Time ii,
                                        Time window) {
  const std::size_t size = problem.operations.size();
  const Problem relaxed = unnamed(problem);
  Schedule times{ii, std::vector<Time>(size), std::vector<int>(size)};
  std::vector<std::vector<int>> first_registers;
  for (const Operation& operation : problem.operations) {
    std::vector<int>& registers = first_registers.emplace_back();
    for (const Value& value : results_of(operation)) {
      registers.push_back(problem.register_files[value.register_file].registers.empty() ? -1 : 0);
    }
  }
  const bool is_staged = has_stage_rules(problem);
  std::optional<std::int64_t> best;
  for (bool more = true; more; more = next_times(problem, window, times)) {
    if (!is_staged && std::ranges::min(times.starts) > 0) {
      continue;
    }
    const auto least = verified_value(relaxed, times, objective);
    if (!least || (best && *least >= *best)) {
      continue;
    }
    Schedule schedule = times;
    schedule.registers = first_registers;
    std::optional<std::int64_t> value = verified_value(problem, schedule, objective);
    while (!value && next_registers(problem, schedule)) {
      value = verified_value(problem, schedule, objective);
    }
    if (value && (!best || *value < *best)) {
      best = value;
    }
  }
  return best;
}

class OracleOnRules : public ::testing::TestWithParam<Features> {};

TEST_P(OracleOnRules, ItsSchedulesAreValidAndWorthWhatItSays) {
  int feasible = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const Problem problem = random_problem(seed, GetParam());
    validate(problem);
    const Objective objective = random_objective(seed, GetParam());
    const Optimum optimum = enumerate(problem, objective);
    if (optimum.feasible()) {
      ++feasible;
      ASSERT_EQ(verified_value(problem, optimum.schedule, objective), optimum.objective_value)
          << describe(problem);
    }
  }
  EXPECT_GT(feasible, 120);
}

TEST_P(OracleOnRules, NoScheduleInAWindowBeatsIt) {
  Features features = GetParam();
  features.max_operations = 3;
  int met = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const Problem problem = random_problem(seed, features);
    const Objective objective = random_objective(seed, features);
    for (Time ii = 1; ii <= 4; ++ii) {
      if (const auto best = brute_force(problem, objective, ii, 8)) {
        const Optimum optimum = enumerate(problem, objective, ii);
        ASSERT_TRUE(optimum.feasible()) << "at II " << ii << describe(problem);
        ASSERT_LE(optimum.objective_value, *best) << "at II " << ii << describe(problem);
        met += optimum.objective_value == *best ? 1 : 0;
      }
    }
  }
  EXPECT_GT(met, 20);
}

TEST_P(OracleOnRules, ItsLeastIIIsTheFirstWithASchedule) {
  Features features = GetParam();
  features.max_operations = 3;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const Problem problem = random_problem(seed, features);
    const Optimum optimum = enumerate(problem, Objective::none);
    for (Time ii = 1; ii < (optimum.feasible() ? optimum.ii : 18); ++ii) {
      ASSERT_FALSE(enumerate(problem, Objective::none, ii).feasible())
          << "at II " << ii << describe(problem);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(
    AloneAndMixed, OracleOnRules,
    ::testing::Values(Features{.several_results = true},
                      Features{.limits = true, .weights = true, .stage_rules = true},
                      Features{.named_registers = true},
                      Features{.negative_latencies = true, .zero_circuits = true, .clock = true},
                      all_rules));

}  // namespace
}  // namespace loopfold::testing
