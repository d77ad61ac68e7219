// `loopfold explain`, `loopfold report` and `loopfold emit`.
#include "loopfold/views.hpp"

#include <fmt/core.h>

#include <limits>

#include "commands.hpp"
#include "extensions.hpp"
#include "files.hpp"
#include "idle_flags.hpp"
#include "loopfold/names.hpp"
#include "output.hpp"
#include "request.hpp"
#include "search.hpp"

namespace loopfold::cli {
namespace {

std::optional<Listing> listing_in(const Document& document, const ReadOptions& reading) {
  if (detect_format(document, reading) != Format::listing) {
    return std::nullopt;
  }
  Listing listing = parse_listing(document, reading.machine);
  for (const std::string& message : listing.notes) {
    reading.on_note(message);
  }
  if (reading.clock_period) {
    listing.problem.clock_period = reading.clock_period;
  }
  return listing;
}

}  // namespace

Exit run_explain(const Arguments& arguments) {
  Options options = search_options(arguments);
  if (!arguments.has("objective") && !options.trip_count) {
    options.objective = Objective::none;
  }
  const Problem problem = read_operand(arguments);
  const bool json = wants_json(arguments);
  checked_format(arguments, {"json"}, "core");
  const Output output(arguments);
  const Output core(arguments, "core");
  if (arguments.has("core") && (arguments.value("core") == arguments.value("output") ||
                                outputs_collide(core.path(), output.path()))) {
    throw Error("--core and --output name the same file");
  }

  const Explanation explanation =
      explain(problem, WatchedSearch(arguments, with_hint(options, arguments, problem)).options());
  output.deliver(json ? write_explanation(problem, explanation) : to_text(problem, explanation));
  if (arguments.has("core") && explanation.core) {
    core.deliver(write_problem(*explanation.core, Format::json));
  } else if (arguments.has("core")) {
    note(arguments, arguments.value("core") + " is not written, since no II was ruled out");
  }
  return exit_for(explanation.result.status);
}

Exit run_report(const Arguments& arguments) {
  const Options options = search_options(arguments);
  const Problem problem = read_operand(arguments);
  const Output output(arguments);
  checked_format(arguments, {"html"});

  const Explanation explanation =
      explain(problem, WatchedSearch(arguments, with_hint(options, arguments, problem)).options());
  output.deliver(report(problem, explanation));
  return exit_for(explanation.result.status);
}

Exit run_emit(const Arguments& arguments) {
  const Options options =
      arguments.has("result") ? flag_options(arguments) : search_options(arguments);
  if (arguments.has("result")) {
    std::vector<std::string> flags = arguments.option_flags;
    std::erase(flags, "clock-period");
    flags.emplace_back("hint");
    note_idle(arguments, flags, "--result replaces the search");
  } else {
    note_idle_max_unroll(arguments);
  }
  const EmitOptions emitting{
      .trip_count = integer_flag(arguments, "trip-count", 0, std::numeric_limits<Time>::max()),
      .format = wants_json(arguments) ? EmitFormat::json : EmitFormat::text};
  const ReadOptions reading = read_options(arguments);
  const Document document = read_input(arguments);
  std::optional<Listing> listing = listing_in(document, reading);
  const Document saved =
      arguments.has("result") ? read_document(arguments.value("result")) : Document{};
  Problem problem = listing ? listing->problem : parse_for_result(document, reading, saved);
  note_idle_rules(arguments, problem);
  const Output output(arguments);

  const Result result =
      arguments.has("result")
          ? parse_result(saved, problem)
          : solve(problem,
                  WatchedSearch(arguments, with_hint(options, arguments, problem)).options());
  if (!result.schedule) {
    tell(to_string(result.status), fmt::format("no schedule to emit: {}", result.reason));
    return exit_for(result.status);
  }
  if (result.clock_period && !reading.clock_period) {
    problem.clock_period = result.clock_period;
  }
  if (listing) {
    listing->problem.clock_period = problem.clock_period;
  }
  output.deliver(listing ? emit(*listing, *result.schedule, emitting)
                         : emit(problem, *result.schedule, emitting));
  return Exit::success;
}

}  // namespace loopfold::cli
