#include "soak/lib/large.hpp"

#include <fmt/core.h>

#include <ctime>
#include <exception>

#include "loopfold/error.hpp"
#include "loopfold/names.hpp"
#include "loopfold/solve.hpp"
#include "solver/core/random.hpp"
#include "support/planted.hpp"
#include "support/processor_problem.hpp"
#include "support/random_order.hpp"
#include "support/random_problem.hpp"

namespace loopfold::soak {
namespace {

// The limits that fit one iteration would rule out most unrolled loops at once.
void make_room(Problem& problem, int factor) {
  problem.limits = {};
  for (RegisterFile& file : problem.register_files) {
    if (file.registers.empty() && file.capacity) {
      *file.capacity *= factor;
    }
    for (int more = file.registers.empty() ? 0 : factor; more > 0; --more) {
      file.registers.push_back(fmt::format("more{}", more));
      file.capacity.reset();
    }
  }
}

}  // namespace

LargeTrial large_trial(std::uint64_t seed) {
  Random random(seed);
  LargeTrial trial{
      {}, {.objective = testing::random_objective(seed, testing::all_rules), .seed = seed}};
  int factor = 1 << random.between(4, 10);
  if (seed % 5 == 0) {
    trial.problem = testing::random_problem(seed, testing::all_rules);
  } else if (seed % 5 == 1) {
    trial.problem = testing::processor_problem(seed, 30);
  } else if (seed % 5 == 2) {
    const int size = 20 << random.pick(7);
    trial.problem = testing::plant_rules(testing::plant_schedule(seed, size), seed).problem;
    factor = std::max(factor * 20 / size, 1);
  } else {
    trial.problem = testing::random_ordered_problem(seed);
    trial.options.objective = testing::random_ordered_objective(seed);
  }
  if (random.percent(80)) {
    make_room(trial.problem, factor);
  }
  if (trial.options.objective == Objective::length && random.percent(30)) {
    trial.options.trip_count = 1 << random.pick(14);
  }
  const bool chooses = !trial.options.trip_count && random.percent(15);
  trial.options.unroll = chooses ? Options::automatic_unroll : factor;
  trial.options.max_unroll = factor;
  return trial;
}

LargeEnding run_within_limits(LargeTrial trial, double seconds) {
  trial.options.time_limit = seconds;
  const std::clock_t start = std::clock();
  LargeEnding ending;
  try {
    const Result result = solve(trial.problem, trial.options);
    ending = {std::string(to_string(result.status)),
              result.reason.starts_with("memory") ? result.reason : ""};
  } catch (const Error& error) {
    ending = {"refused",
              std::string_view(error.what()).starts_with("unrolled ") ? "" : error.what()};
  } catch (const std::exception& error) {
    ending = {"an error", error.what()};
  }
  // Processor time, so that other load cannot cause a fault.
  if (const double taken = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
      taken > 1.5 * seconds) {
    ending.fault = fmt::format("a limit of {} s took {:.2f} s", seconds, taken);
  }
  return ending;
}

}  // namespace loopfold::soak
