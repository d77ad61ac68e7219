// What the C API's handles hold, and the barrier that turns exceptions into messages.
#pragma once

#include <atomic>
#include <exception>
#include <string>
#include <string_view>
#include <vector>

#include "loopfold/error.hpp"
#include "loopfold/io.hpp"
#include "loopfold/loopfold.h"
#include "loopfold/options.hpp"

struct loopfold_problem {
  loopfold::Problem problem = {};
  std::exception_ptr failure = {};  ///< The first call that failed to change it.
  std::vector<std::string> notes = {};
};

struct loopfold_options {
  loopfold::Options solving = {};
  loopfold::ReadOptions reading = {};
  void (*on_progress)(const loopfold_progress*, void*) = nullptr;
  void* context = nullptr;
  void (*on_log)(const char*, void*) = nullptr;
  void* log_context = nullptr;
  std::atomic<bool> cancelled = false;
};

namespace loopfold::c {

/// A copy for `loopfold_free_string`. Throws when memory runs out.
char* copy_string(std::string_view text);

/// Stores the message of the exception being handled.
void report_exception(char** error) noexcept;

/// Runs `body`. If it throws, reports why and returns null or false.
template <typename Body>
auto guarded(char** error, Body body) noexcept -> decltype(body()) {
  if (error != nullptr) {
    *error = nullptr;
  }
  try {
    return body();
  } catch (...) {
    report_exception(error);
    return {};
  }
}

template <typename Pointee>
Pointee* required(Pointee* pointer, const char* parameter) {
  if (pointer == nullptr) {
    throw Error(std::string(parameter) + " is NULL");
  }
  return pointer;
}

/// Throws the failure that the handle remembers, if any.
const Problem& problem_of(const loopfold_problem* handle);

Schedule schedule_of(const loopfold_schedule& schedule);
/// The problem says how many registers each entry has.
Schedule kernel_of(const Problem& problem, const loopfold_schedule& schedule, int unroll,
                   const int* const* registers, const int* issue_slots);

}  // namespace loopfold::c
