// The private extension. Problems and results cross as their JSON files, so the readers check
// every value and there is one function to bind per command. loopfold/_native.pyi has the types.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <cstring>

#include "job.hpp"
#include "loopfold/explain.hpp"
#include "loopfold/generate.hpp"
#include "loopfold/io.hpp"
#include "loopfold/names.hpp"
#include "loopfold/option_table.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/verify.hpp"
#include "loopfold/views.hpp"

namespace nb = nanobind;

namespace loopfold::python {
namespace {

using Text = const std::string&;
using MaybeText = const std::optional<std::string>&;
using Settings = std::vector<std::pair<std::string, std::string>>;

std::string string_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

Problem problem_of(Text json, std::optional<double> clock_period = {}) {
  return parse_problem(json, {.format = Format::json, .clock_period = clock_period});
}

/// Keeps the problem's own clock, or its lack of one, so that `verify` names the result's.
Problem problem_to_verify(Text json, std::optional<double> results_clock) {
  try {
    return problem_of(json);
  } catch (const Error&) {
    Problem problem = problem_of(json, results_clock);
    problem.clock_period.reset();
    return problem;
  }
}

Schedule schedule_of(Text result, const Problem& problem) {
  const std::optional<Schedule> schedule = parse_result(result, problem).schedule;
  if (!schedule) {
    throw Error("the result has no schedule");
  }
  return *schedule;
}

/// A `Job` that parses the problem and the hint on its own thread, then calls `work`.
template <typename Work>
Job* start(Text problem, const Settings& settings, MaybeText hint, bool logs, const Work& work) {
  Options given;
  for (const auto& [name, value] : settings) {
    set_option(given, name, value);
  }
  return new Job(given, logs, [=](Options& options) {
    const Problem parsed = problem_of(problem, options.clock_period);
    if (hint) {
      options.hint = parse_result(*hint, parsed).schedule;
    }
    return work(parsed, options);
  });
}

Job* start_solve(Text json, const Settings& settings, MaybeText hint, bool logs) {
  return start(json, settings, hint, logs, [](const Problem& problem, const Options& options) {
    return Job::Texts{write_result(problem, solve(problem, options), JsonLayout::one_line)};
  });
}

Job* start_bound(Text json, const Settings& settings, Text method, std::optional<Time> ii,
                 bool logs) {
  return start(json, settings, {}, logs, [=](const Problem& problem, const Options& options) {
    const Bound found = bound(problem, parse_bound_method(method), options, ii);
    return Job::Texts{write_bound(unroll(problem, options.unroll), found)};
  });
}

Job* start_explain(Text json, const Settings& settings, MaybeText result) {
  return start(json, settings, {}, false, [=](const Problem& problem, const Options& options) {
    const Explanation explanation = result
                                        ? explain(problem, parse_result(*result, problem), options)
                                        : explain(problem, options);
    return Job::Texts{write_result(problem, explanation.result),
                      write_explanation(problem, explanation), to_text(problem, explanation),
                      report(problem, explanation)};
  });
}

/// The answer is the problem, followed by the reader's notes.
Job* start_parse(const nb::bytes& path, const std::optional<nb::bytes>& content, MaybeText format,
                 const nb::bytes& resources, Text instance, const nb::bytes& machine,
                 std::optional<double> clock_period) {
  const ReadOptions given{.format = format ? std::optional(parse_format(*format)) : std::nullopt,
                          .resources = string_of(resources),
                          .instance = instance,
                          .machine = string_of(machine),
                          .clock_period = clock_period};
  return new Job([given, file = string_of(path),
                  text = content ? std::optional(string_of(*content)) : std::nullopt](Options&) {
    Job::Texts answer(1);
    ReadOptions options = given;
    options.on_note = [&answer](Text note) { answer.push_back(note); };
    const Problem problem = text ? parse_problem(*text, options) : read_problem(file, options);
    answer.front() = write_problem(problem, Format::json);
    return answer;
  });
}

Job* start_convert(Text json, Text format) {
  return new Job(
      [=](Options&) { return Job::Texts{write_problem(problem_of(json), parse_format(format))}; });
}

Job* start_unroll(Text json, int factor) {
  return new Job([=](Options&) {
    return Job::Texts{write_problem(unroll(problem_of(json), factor), Format::json)};
  });
}

/// The answer is the violations, the claims checked and the others, each ended by an empty text.
Job* start_verify(Text json, Text result, std::optional<double> clock_period) {
  return new Job([=](Options&) {
    const Problem problem = problem_to_verify(json, clock_period);
    Verification found;
    try {
      found = verify(problem, parse_result(result, problem));
    } catch (const MismatchError& error) {
      found.violations = {error.what()};
    }
    Job::Texts answer;
    for (const auto* sentences : {&found.violations, &found.checked, &found.unchecked}) {
      answer.insert(answer.end(), sentences->begin(), sentences->end());
      answer.emplace_back();
    }
    return answer;
  });
}

Job* start_emit(Text json, Text result, std::optional<double> clock_period,
                std::optional<std::int64_t> trip_count) {
  return new Job([=](Options&) {
    Problem problem = problem_to_verify(json, clock_period);
    if (const auto period = parse_result(result, problem).clock_period) {
      problem.clock_period = period;
    }
    return Job::Texts{emit(problem, schedule_of(result, problem), {.trip_count = trip_count})};
  });
}

Job* start_generate(int operations, std::uint64_t seed) {
  return new Job([=](Options&) {
    return Job::Texts{
        write_problem(generate({.operations = operations, .seed = seed}), Format::json)};
  });
}

auto take_progress(Job& job) {
  using Row =
      std::tuple<Time, std::optional<Time>, std::int64_t, std::optional<std::int64_t>, double>;
  std::vector<Row> rows;
  for (const Progress& step : job.take_progress()) {
    rows.emplace_back(step.ii_lower_bound, step.ii, step.objective_lower_bound,
                      step.objective_value, step.seconds);
  }
  return rows;
}

/// A message may quote a path that is not UTF-8, on which the stock translation would fail.
void translate_error(const std::exception_ptr& thrown, void* type) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& error) {
    const auto size = static_cast<Py_ssize_t>(std::strlen(error.what()));
    const nb::object message = nb::steal(PyUnicode_DecodeUTF8(error.what(), size, "replace"));
    PyErr_SetObject(static_cast<PyObject*>(type), message.ptr());
  }
}

void bind_error(nb::module_& module) {
  PyObject* type =
      PyErr_NewExceptionWithDoc("loopfold.Error", "Bad input, or a request that cannot be served.",
                                PyExc_ValueError, nullptr);
  module.attr("Error") = nb::handle(type);
  nb::register_exception_translator(translate_error, type);
}

void bind_jobs(nb::module_& module) {
  nb::class_<Job>(module, "Job")
      .def("fileno", &Job::descriptor)
      .def("cancel", &Job::cancel)
      .def("take_progress", take_progress)
      .def("take_log", &Job::take_log)
      .def("answer", &Job::answer);
  module.def("start_solve", start_solve, nb::arg(), nb::arg(), nb::arg().none(), nb::arg());
  module.def("start_bound", start_bound, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
             nb::arg());
  module.def("start_explain", start_explain, nb::arg(), nb::arg(), nb::arg().none());
  module.def("start_parse", start_parse, nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg(),
             nb::arg(), nb::arg(), nb::arg().none());
  module.def("start_convert", start_convert);
  module.def("start_unroll", start_unroll);
  module.def("start_verify", start_verify, nb::arg(), nb::arg(), nb::arg().none());
  module.def("start_emit", start_emit, nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none());
  module.def("start_generate", start_generate);
}

void bind_functions(nb::module_& module) {
  module.def("version", [] { return std::string(version()); });
  module.def("describe_options", [] {
    std::vector<std::tuple<std::string, std::string, std::string, std::string>> rows;
    for (const OptionInfo& option : describe_options()) {
      rows.emplace_back(option.name, option.default_value, option.range, option.help);
    }
    return rows;
  });
}

}  // namespace
}  // namespace loopfold::python

// NOLINTNEXTLINE(performance-unnecessary-value-param): the macro declares the parameter.
NB_MODULE(_native, module) {
  // A daemon thread may still hold a job when the interpreter exits.
  nb::set_leak_warnings(false);
  loopfold::python::bind_error(module);
  loopfold::python::bind_jobs(module);
  loopfold::python::bind_functions(module);
}
