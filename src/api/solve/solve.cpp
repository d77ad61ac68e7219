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
#include "loopfold/verify.hpp"
#include "solver/bounds/objective.hpp"
#include "solver/core/metrics.hpp"
#include "solver/driver/call.hpp"
#include "solver/driver/unrolling.hpp"
#include "solver/verify/rules.hpp"

namespace loopfold {
namespace {

void offer_hint(const Task& task, const Problem& stated) {
  if (!task.options.hint || task.options.hint->unroll != task.options.unroll) {
    return;
  }
  task.budget.monitor().begin("hint");
  Schedule hint = *task.options.hint;
  hint.alternatives.resize(hint.starts.size());
  hint.unroll = 1;
  if (stated.issue_width == 1) {
    hint.issue_slots.resize(hint.starts.size());
  }
  if (verify(stated, hint).ok()) {
    task.incumbent.offer(std::move(hint));
  }
}

// False if memory ran short, which leaves the incumbent as good as it was.
bool search_for_schedule(const Task& task, solving::Call& call) {
  const Loop& loop = call.loop();
  try {
    offer_hint(task, call.stated());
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

void describe_schedule(const solving::Call& call, const Task& task, const Schedule& schedule,
                       Result& result) {
  // The verifier proper: the call has validated the problem already.
  std::vector<std::string> violations;
  model::check_rules(call.stated(), schedule, violations);
  if (!violations.empty()) {
    throw std::logic_error("loopfold made an invalid schedule: " + violations.front());
  }
  result.objective_value = task.incumbent.value();
  require_64_bits(result.objective_value, "the objective", to_string(result.objective));
  result.objective_lower_bound = task.incumbent.objective_lower_bound(schedule.ii);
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

// No II below `least_ii` has a schedule.
Result solve_at_factor(const Problem& problem, const Options& options, Budget& budget,
                       Time least_ii = 1) {
  solving::Call call(problem, options, &budget);
  solving::require_support(call.loop().features, options.method);
  solving::require_published_form(options);
  const Task task = call.task();
  task.incumbent.refute(1, least_ii - 1);
  task.budget.hold_back(seconds_to_finish(problem));
  const bool memory_sufficed = task.incumbent.closed() || search_for_schedule(task, call);

  Result result{.name = problem.name,
                .method = options.method,
                .status = task.incumbent.status(),
                .ii_lower_bound = task.incumbent.ii_lower_bound(),
                .bounds = call.bounds(),
                .certificate = call.certificate(),
                .limits = task.problem.limits,
                .objective = options.objective,
                .schedule = task.incumbent.schedule()};
  if (result.schedule) {
    describe_schedule(call, task, *result.schedule, result);
    result.schedule->unroll = options.unroll;
  }
  result.unroll = options.unroll;
  result.clock_period = options.clock_period;
  assert(result.schedule.has_value() ==
         (result.status == Status::optimal || result.status == Status::feasible));
  result.reason = why_this_status(call, task, memory_sufficed);
  if (task.incumbent.rests_on_floating_point()) {
    assert(options.published);
    // The reason reaches readers that do not know the mark, such as a batch's CSV.
    result.rests_on_floating_point = true;
    result.reason += result.reason.empty() ? "" : "; ";
    result.reason += "the lower bounds rest on CBC's floating point and are not proven";
  }
  result.statistics = task.budget.monitor().statistics(task.incumbent.closed_by());
  result.seconds = task.budget.seconds_elapsed();
  return result;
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
  return options.unroll == Options::automatic_unroll
             ? solve_at_best_factor(problem, options, budget)
             : solve_at_factor(problem, options, budget);
}

}  // namespace loopfold
