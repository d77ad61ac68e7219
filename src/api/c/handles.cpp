#include "api/c/handles.hpp"

#include <cstdlib>
#include <cstring>
#include <new>

#include "loopfold/names.hpp"

namespace loopfold::c {
namespace {

/// The one message that needs no memory. `loopfold_free_string` knows it by its address.
constexpr char out_of_memory[] = "out of memory";

char* copy_message(const char* message) noexcept {
  char* copy = strdup(message);
  return copy != nullptr ? copy : const_cast<char*>(out_of_memory);
}

}  // namespace

char* copy_string(std::string_view text) {
  auto* copy = static_cast<char*>(std::malloc(text.size() + 1));
  if (copy == nullptr) {
    throw std::bad_alloc();
  }
  copy[text.copy(copy, text.size())] = '\0';
  return copy;
}

void report_exception(char** error) noexcept {
  if (error == nullptr) {
    return;
  }
  try {
    throw;
  } catch (const std::bad_alloc&) {
    *error = copy_message(out_of_memory);
  } catch (const std::exception& exception) {
    *error = copy_message(exception.what());
  } catch (...) {
    *error = copy_message("an exception of unknown type");
  }
}

const Problem& problem_of(const loopfold_problem* handle) {
  if (required(handle, "problem")->failure) {
    std::rethrow_exception(handle->failure);
  }
  return handle->problem;
}

Schedule schedule_of(const loopfold_schedule& schedule) {
  const int count = schedule.operation_count;
  if (count < 0) {
    throw Error("the schedule's operation_count is negative");
  }
  Schedule copy{.ii = schedule.ii, .alternatives = std::vector<int>(count)};
  if (count > 0) {
    const Time* starts = required(schedule.starts, "starts");
    copy.starts.assign(starts, starts + count);
  }
  if (schedule.alternatives != nullptr) {
    copy.alternatives.assign(schedule.alternatives, schedule.alternatives + count);
  }
  return copy;
}

Schedule kernel_of(const Problem& problem, const loopfold_schedule& schedule, int unroll,
                   const int* const* registers, const int* issue_slots) {
  Schedule kernel = schedule_of(schedule);
  kernel.unroll = unroll;
  if (issue_slots != nullptr) {
    kernel.issue_slots.assign(issue_slots, issue_slots + kernel.starts.size());
  }
  const std::size_t size = problem.operations.size();
  for (std::size_t at = 0; registers != nullptr && size > 0 && at < kernel.starts.size(); ++at) {
    std::vector<int>& row = kernel.registers.emplace_back();
    if (const std::size_t results = results_of(problem.operations[at % size]).size(); results > 0) {
      row.assign(required(registers[at], "an entry of registers"), registers[at] + results);
    }
  }
  return kernel;
}

}  // namespace loopfold::c

const char* loopfold_version() { return loopfold::version().data(); }

void loopfold_free_string(char* string) {
  if (string != loopfold::c::out_of_memory) {
    std::free(string);
  }
}
