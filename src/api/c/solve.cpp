// Solving, bounding and verifying in C.
#include "loopfold/solve.hpp"

#include <cassert>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "api/c/handles.hpp"
#include "loopfold/names.hpp"
#include "loopfold/verify.hpp"
#include "loopfold/views.hpp"

namespace loopfold::c {
namespace {

static_assert(LOOPFOLD_OPTIMAL == static_cast<int>(Status::optimal) &&
              LOOPFOLD_FEASIBLE == static_cast<int>(Status::feasible) &&
              LOOPFOLD_INFEASIBLE == static_cast<int>(Status::infeasible) &&
              LOOPFOLD_UNKNOWN == static_cast<int>(Status::unknown));

loopfold_statistics view_of(const Statistics& statistics) {
  return {.closed_by = statistics.closed_by.c_str(),
          .iis_tried = statistics.iis_tried,
          .conflicts = statistics.conflicts,
          .linear_programs = statistics.linear_programs,
          .integer_programs = statistics.integer_programs,
          .nodes = statistics.nodes,
          .pivots = statistics.pivots,
          .columns = statistics.columns,
          .iterations = statistics.iterations,
          .variables = statistics.variables,
          .constraints = statistics.constraints};
}

/// The caller sees the base, whose pointers lead into the members.
struct OwnedResult : loopfold_result {
  explicit OwnedResult(Result solved) : loopfold_result{}, result(std::move(solved)) {
    status = static_cast<loopfold_status>(result.status);
    reason = result.reason.c_str();
    ii_lower_bound = result.ii_lower_bound;
    seconds = result.seconds;
    rests_on_floating_point = result.rests_on_floating_point;
    unroll = result.unroll;
    trip_count = result.trip_count.value_or(LOOPFOLD_NONE);
    total_cycles = result.total_cycles;
    total_cycles_lower_bound = result.total_cycles_lower_bound;
    if (result.statistics) {
      statistics_view = view_of(*result.statistics);
      statistics = &statistics_view;
    }
    if (!result.schedule) {
      return;
    }
    assert(result.schedule->alternatives.size() == result.schedule->starts.size());
    view = {.ii = result.schedule->ii,
            .operation_count = static_cast<int>(result.schedule->starts.size()),
            .starts = result.schedule->starts.data(),
            .alternatives = result.schedule->alternatives.data()};
    schedule = &view;
    objective_value = result.objective_value;
    objective_lower_bound = result.objective_lower_bound;
    length = result.length;
    stages = result.stages;
    max_live = result.max_live.data();
    for (const std::vector<int>& row : result.schedule->registers) {
      register_rows.push_back(row.data());
    }
    registers = register_rows.empty() ? nullptr : register_rows.data();
    issue_slots =
        result.schedule->issue_slots.empty() ? nullptr : result.schedule->issue_slots.data();
  }
  OwnedResult(const OwnedResult&) = delete;
  OwnedResult& operator=(const OwnedResult&) = delete;

  const Result result;
  loopfold_schedule view = {};
  loopfold_statistics statistics_view = {};
  std::vector<const int*> register_rows;
};

Options solve_options_of(const loopfold_options* handle) {
  if (handle == nullptr) {
    return {};
  }
  Options options = handle->solving;
  options.cancel = &handle->cancelled;
  if (handle->on_progress != nullptr) {
    options.on_progress = [handle](const Progress& progress) {
      const loopfold_progress view{
          .ii_lower_bound = progress.ii_lower_bound,
          .ii = progress.ii.value_or(LOOPFOLD_NONE),
          .objective_lower_bound = progress.objective_lower_bound,
          .objective_value = progress.objective_value.value_or(LOOPFOLD_NONE),
          .seconds = progress.seconds};
      handle->on_progress(&view, handle->context);
    };
  }
  if (handle->on_log != nullptr) {
    options.on_log = [handle](std::string_view line) {
      handle->on_log(std::string(line).c_str(), handle->log_context);
    };
  }
  return options;
}

Explanation explanation_of(const Problem& problem, const loopfold_result* result,
                           const loopfold_options* handle) {
  const Options options = solve_options_of(handle);
  return result == nullptr
             ? explain(problem, options)
             : explain(problem, static_cast<const OwnedResult*>(result)->result, options);
}

void throw_violations(const Verification& verification) {
  std::string lines;
  for (const std::string& violation : verification.violations) {
    lines += lines.empty() ? "" : "\n";
    lines += violation;
  }
  if (!verification.ok()) {
    throw Error(lines);
  }
}

}  // namespace
}  // namespace loopfold::c

using namespace loopfold;
using namespace loopfold::c;

const loopfold_result* loopfold_solve(const loopfold_problem* problem,
                                      const loopfold_options* options, char** error) {
  return guarded(error, [&] {
    return new OwnedResult(solve(problem_of(problem), solve_options_of(options)));
  });
}

void loopfold_free_result(const loopfold_result* result) {
  delete static_cast<const OwnedResult*>(result);
}

char* loopfold_result_json(const loopfold_problem* problem, const loopfold_result* result,
                           char** error) {
  return guarded(error, [&] {
    const auto* owned = static_cast<const OwnedResult*>(required(result, "result"));
    return copy_string(write_result(problem_of(problem), owned->result));
  });
}

char* loopfold_bound_json(const loopfold_problem* problem, const char* method, int64_t ii_or_none,
                          const loopfold_options* options, char** error) {
  return guarded(error, [&] {
    const Problem& loop = problem_of(problem);
    const auto ii = ii_or_none == LOOPFOLD_NONE ? std::nullopt : std::optional(ii_or_none);
    const BoundMethod relaxation = parse_bound_method(required(method, "method"));
    const Options asked = solve_options_of(options);
    const Bound found = bound(loop, relaxation, asked, ii);
    return copy_string(write_bound(restate(loop, asked.clock_period, asked.unroll), found));
  });
}

char* loopfold_explanation_json(const loopfold_problem* problem, const loopfold_result* result,
                                const loopfold_options* options, char** error) {
  return guarded(error, [&] {
    const Problem& loop = problem_of(problem);
    return copy_string(write_explanation(loop, explanation_of(loop, result, options)));
  });
}

char* loopfold_explanation_text(const loopfold_problem* problem, const loopfold_result* result,
                                const loopfold_options* options, char** error) {
  return guarded(error, [&] {
    const Problem& loop = problem_of(problem);
    return copy_string(to_text(loop, explanation_of(loop, result, options)));
  });
}

bool loopfold_verify(const loopfold_problem* problem, const loopfold_schedule* schedule,
                     char** error) {
  return loopfold_verify_kernel(problem, schedule, 1, nullptr, error);
}

bool loopfold_verify_kernel(const loopfold_problem* problem, const loopfold_schedule* schedule,
                            int unroll, const int* const* registers, char** error) {
  return loopfold_verify_ordered(problem, schedule, unroll, registers, nullptr, error);
}

bool loopfold_verify_ordered(const loopfold_problem* problem, const loopfold_schedule* schedule,
                             int unroll, const int* const* registers, const int* issue_slots,
                             char** error) {
  return guarded(error, [&] {
    const Problem& loop = problem_of(problem);
    throw_violations(verify(
        loop, kernel_of(loop, *required(schedule, "schedule"), unroll, registers, issue_slots)));
    return true;
  });
}
