// Options in C. They are set by name, so a new option does not change the header.
#include "api/c/handles.hpp"
#include "loopfold/io.hpp"
#include "loopfold/option_table.hpp"

namespace loopfold::c {
namespace {

void set_any_option(loopfold_options& options, std::string_view name, std::string_view value) {
  if (name == "format") {
    options.reading.format = parse_format(value);
  } else if (name == "resources") {
    options.reading.resources = value;
  } else if (name == "instance") {
    options.reading.instance = value;
  } else if (name == "machine") {
    options.reading.machine = value;
  } else {
    set_option(options.solving, name, value);
    options.reading.clock_period = options.solving.clock_period;
  }
}

}  // namespace
}  // namespace loopfold::c

using namespace loopfold;
using namespace loopfold::c;

loopfold_options* loopfold_new_options() {
  return guarded(nullptr, [] { return new loopfold_options; });
}

void loopfold_free_options(loopfold_options* options) { delete options; }

bool loopfold_set_option(loopfold_options* options, const char* name, const char* value,
                         char** error) {
  return guarded(error, [&] {
    set_any_option(*required(options, "options"), required(name, "name"), required(value, "value"));
    return true;
  });
}

bool loopfold_set_hint(loopfold_options* options, const loopfold_schedule* hint, char** error) {
  return guarded(error, [&] {
    required(options, "options")->solving.hint =
        hint != nullptr ? std::optional(schedule_of(*hint)) : std::nullopt;
    return true;
  });
}

bool loopfold_set_kernel_hint(loopfold_options* options, const loopfold_problem* problem,
                              const loopfold_schedule* hint, int unroll,
                              const int* const* registers, char** error) {
  return loopfold_set_ordered_hint(options, problem, hint, unroll, registers, nullptr, error);
}

bool loopfold_set_ordered_hint(loopfold_options* options, const loopfold_problem* problem,
                               const loopfold_schedule* hint, int unroll,
                               const int* const* registers, const int* issue_slots, char** error) {
  return guarded(error, [&] {
    required(options, "options")->solving.hint =
        kernel_of(problem_of(problem), *required(hint, "hint"), unroll, registers, issue_slots);
    return true;
  });
}

void loopfold_set_progress(loopfold_options* options,
                           void (*callback)(const loopfold_progress*, void*), void* context) {
  if (options != nullptr) {
    options->on_progress = callback;
    options->context = context;
  }
}

void loopfold_set_log(loopfold_options* options, void (*callback)(const char*, void*),
                      void* context) {
  if (options != nullptr) {
    options->on_log = callback;
    options->log_context = context;
  }
}

void loopfold_set_cancelled(loopfold_options* options, bool cancelled) {
  if (options != nullptr) {
    options->cancelled = cancelled;
  }
}
