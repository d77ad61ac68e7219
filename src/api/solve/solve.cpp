#include "loopfold/solve.hpp"

#include <fmt/core.h>

#include <cassert>
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "api/solve/methods.hpp"
#include "api/solve/published.hpp"
#include "api/solve/support.hpp"
#include "loopfold/error.hpp"
#include "loopfold/names.hpp"
#include "solver/bounds/objective.hpp"
#include "solver/core/metrics.hpp"
#include "solver/driver/call.hpp"
#include "solver/driver/total_time.hpp"
#include "solver/driver/unrolling.hpp"
#include "solver/model/ranges.hpp"
#include "solver/verify/rules.hpp"

namespace loopfold {
namespace {

// False if memory ran short, which leaves the incumbent as good as it was.
bool search_for_schedule(const Task& task, solving::Call& call) {
  const Loop& loop = call.loop();
  try {
    call.offer_hint();
    if (!task.incumbent.closed()) {
      solving::run_method(call);
    }
    if (const Time ii = task.incumbent.ii();
        !task.options.published && ii < infinity &&
        task.incumbent.objective_lower_bound(ii) < task.incumbent.value()) {
      task.budget.monitor().begin("objective bound");
      task.incumbent.raise_objective_bound(
          ii, bounds::objective_bound(task.problem, loop.graph, ii, task.options.objective));
    }
  } catch (const std::bad_alloc&) {
    return false;
  }
  return true;
}

void require_64_bits(std::int64_t figure, std::string_view kind, std::string_view name) {
  if (figure >= infinity) {
    throw Error(
        fmt::format("{} '{}' is too large for 64 bits; scale the problem down", kind, name));
  }
}

void describe_schedule(const solving::Call& call, const Task& task, Result& result) {
  const Schedule& schedule = *result.schedule;
  // The verifier proper: the call has validated the problem already.
  std::vector<std::string> violations;
  model::check_rules(call.stated(), schedule, violations);
  if (!violations.empty()) {
    throw std::logic_error("loopfold made an invalid schedule: " + violations.front());
  }
  require_64_bits(result.objective_value, "the objective", to_string(result.objective));
  if (result.ii_lower_bound > schedule.ii ||
      result.objective_lower_bound > result.objective_value) {
    throw std::logic_error("loopfold derived a bound that its own schedule contradicts");
  }
  result.length = schedule_length(task.problem, schedule);
  result.stages = stage_count(schedule);
  result.max_live = max_live(call.loop(), schedule);
  for (int file = 0; file < count(result.max_live); ++file) {
    require_64_bits(result.max_live[file], "MaxLive of", task.problem.register_files[file].name);
  }
}

// Measuring and verifying the schedule come after the search, and must fit the time limit too.
double seconds_to_finish(const Problem& problem) {
  constexpr double per_element = 4e-7;
  std::size_t elements = problem.operations.size() + problem.dependences.size();
  for (const Operation& operation : problem.operations) {
    elements += operation.uses.size();
  }
  return per_element * static_cast<double>(elements);
}

std::string why_this_status(const solving::Call& call, const Task& task, bool memory_sufficed) {
  const Status status = task.incumbent.status();
  if (status == Status::infeasible) {
    return call.why_infeasible();
  }
  if (status != Status::unknown) {
    const bool cut_short = status == Status::feasible && !memory_sufficed;
    return cut_short ? "memory ran short, so the search ended with the best schedule so far" : "";
  }
  if (!memory_sufficed) {
    return "memory ran short before a schedule was found";
  }
  if (task.budget.exhausted()) {
    return "the budget ended before a schedule was found";
  }
  return fmt::format("method '{}' found no schedule and cannot rule one out",
                     to_string(task.options.method));
}

void prepare(solving::Call& call, const Problem& problem) {
  const Task task = call.task();
  solving::require_support(call.loop().features, task.options.method);
  solving::require_published_form(task.options);
  task.budget.hold_back(seconds_to_finish(problem));
}

// What the incumbent has.
Result draft_result(solving::Call& call, const Problem& problem, bool memory_sufficed) {
  const Task task = call.task();
  const Incumbent& incumbent = task.incumbent;
  Result result{.name = problem.name,
                .method = task.options.method,
                .status = incumbent.status(),
                .reason = why_this_status(call, task, memory_sufficed),
                .ii_lower_bound = incumbent.ii_lower_bound(),
                .bounds = call.bounds(),
                .certificate = call.certificate(),
                .limits = task.problem.limits,
                .objective = task.options.objective,
                .schedule = incumbent.schedule(),
                .rests_on_floating_point = incumbent.rests_on_floating_point(),
                .unroll = task.options.unroll,
                .clock_period = task.options.clock_period};
  if (result.schedule) {
    result.objective_value = incumbent.value();
    result.objective_lower_bound = incumbent.objective_lower_bound(incumbent.ii());
  }
  return result;
}

Result finish_result(solving::Call& call, Result result) {
  const Task task = call.task();
  assert(result.schedule.has_value() ==
         (result.status == Status::optimal || result.status == Status::feasible));
  if (result.schedule) {
    result.schedule->unroll = 1;
    describe_schedule(call, task, result);
    result.schedule->unroll = result.unroll;
  }
  if (result.rests_on_floating_point) {
    assert(task.options.published);
    // The reason reaches readers that do not know the mark, such as a batch's CSV.
    result.reason += result.reason.empty() ? "" : "; ";
    result.reason += "the lower bounds rest on CBC's floating point and are not proven";
  }
  result.statistics = task.budget.monitor().statistics(task.incumbent.closed_by());
  result.seconds = task.budget.seconds_elapsed();
  return result;
}

// No II below `least_ii` has a schedule.
Result solve_at_factor(const Problem& problem, const Options& options, Budget& budget,
                       Time least_ii = 1) {
  solving::Call call(problem, options, &budget);
  prepare(call, problem);
  const Task task = call.task();
  task.incumbent.refute(1, least_ii - 1);
  const bool memory_sufficed = task.incumbent.closed() || search_for_schedule(task, call);
  return finish_result(call, draft_result(call, problem, memory_sufficed));
}

void check_trip_count(const Options& options) {
  if (*options.trip_count < 1 || *options.trip_count > model::max_time) {
    throw Error(fmt::format("the trip count is {}, but must be from 1 to {}", *options.trip_count,
                            model::max_time));
  }
  if (options.objective != Objective::length) {
    throw Error(
        fmt::format("a trip count minimises the total of cycles, so it cannot be combined with the "
                    "objective '{}'",
                    to_string(options.objective)));
  }
  if (options.unroll == Options::automatic_unroll) {
    throw Error("a trip count needs a number for the unroll factor");
  }
}

Result solve_for_trip_count(const Problem& problem, const Options& options, Budget& budget) {
  check_trip_count(options);
  const solving::Start start_whole = [](solving::Call& call) {
    return solving::start_method(call, 1);
  };
  const solving::Start start = [](solving::Call& call) {
    return solving::start_method(call, 4 * tuning::most_variants);
  };
  solving::Variant whole(problem, options, 1, budget, start_whole);
  prepare(whole.call(), problem);
  const std::int64_t repeats = (*options.trip_count - 1) / options.unroll;
  solving::ShortestRun run = solving::shorten_run(problem, options, repeats, whole, start);
  Result result = draft_result(whole.call(), problem, true);
  result.trip_count = options.trip_count;
  result.rests_on_floating_point = run.rests_on_floating_point;
  if (result.status != Status::infeasible) {
    result.total_cycles_lower_bound = saturate(run.total_lower_bound);
  }
  if (run.schedule) {
    result.status = run.is_proven ? Status::optimal : Status::feasible;
    result.total_cycles = saturate(run.total);
    require_64_bits(result.total_cycles, "the figure", "total_cycles");
    result.objective_value = result.total_cycles - repeats * run.schedule->ii;
    result.objective_lower_bound = run.length_lower_bound;
    result.schedule = std::move(run.schedule);
  }
  return finish_result(whole.call(), std::move(result));
}

Result solve_at_best_factor(const Problem& problem, Options options, Budget& budget) {
  const solving::ChosenFactor chosen = solving::choose_factor(
      problem, options, budget,
      [&](solving::Call& call) { return solving::start_method(call, options.max_unroll); });
  options.unroll = chosen.unroll;
  options.hint = chosen.schedule && !options.published ? chosen.schedule : options.hint;
  // Without a schedule, the call finds its own reason again.
  Result result = solve_at_factor(problem, options, budget,
                                  chosen.schedule ? chosen.least_iis[chosen.unroll - 1] : 1);
  const std::optional<int> rival = chosen.rival(result.schedule ? result.schedule->ii : infinity);
  if (rival && (result.status == Status::optimal || result.status == Status::infeasible)) {
    result.status = result.schedule ? Status::feasible : Status::unknown;
    result.reason =
        fmt::format("{} schedule when it is unrolled {} times was neither found nor ruled out",
                    result.schedule ? "a better" : "a", *rival);
  } else if (result.status == Status::infeasible && options.max_unroll > 1) {
    result.reason += fmt::format("; nor is there a schedule when it is unrolled up to {} times",
                                 options.max_unroll);
  }
  result.rests_on_floating_point = result.rests_on_floating_point || chosen.rests_on_floating_point;
  return result;
}

}  // namespace

Result solve(const Problem& problem, const Options& options) {
  Budget budget(options);
  if (options.trip_count) {
    return solve_for_trip_count(problem, options, budget);
  }
  return options.unroll == Options::automatic_unroll
             ? solve_at_best_factor(problem, options, budget)
             : solve_at_factor(problem, options, budget);
}

}  // namespace loopfold
