// `loopfold solve` and `loopfold bound`.
#include "commands.hpp"
#include "extensions.hpp"
#include "files.hpp"
#include "idle_flags.hpp"
#include "loopfold/names.hpp"
#include "loopfold/text.hpp"
#include "output.hpp"
#include "request.hpp"
#include "search.hpp"

namespace loopfold::cli {
namespace {

/// Saves the JSON where -o says, before anything is printed that could fail.
template <typename Answer, typename Write>
void save_and_show(const Arguments& arguments, const Output& output, const Problem& problem,
                   const Answer& answer, const std::optional<std::string>& saved,
                   Write write_json) {
  if (saved) {
    output.deliver(*saved);
  }
  if (saved && !output.is_file()) {
    return;
  }
  if (arguments.has("json")) {
    print(write_json());
  } else if (!saved || !arguments.has("quiet")) {
    print(to_text(problem, answer));
  }
}

}  // namespace

Exit run_solve(const Arguments& arguments) {
  const Options options = search_options(arguments);
  note_idle_max_unroll(arguments);
  const ReadOptions reading = read_options(arguments);
  const Document document = read_input(arguments);
  const Problem problem = parse_problem(document, reading);
  note_idle_rules(arguments, problem);

  const bool to_ssp = checked_format(arguments, {"json", "ssp"}) == "ssp";
  // Writing a solution back keeps the rest of an SSP file, so that file may be the output.
  const bool writes_back = to_ssp && detect_format(document, reading) == Format::ssp;
  const Output output(arguments, "output", writes_back);
  if (to_ssp && options.unroll != 1) {
    throw Error(
        "SSP cannot hold an unrolled schedule; save a result file, or unroll the problem "
        "first with convert --unroll N");
  }
  if (to_ssp && !writes_back) {
    write_problem(problem, Format::ssp);  // Throws now what would be thrown after the search.
  }

  const Result result =
      solve(problem, WatchedSearch(arguments, with_hint(options, arguments, problem)).options());
  const auto json = [&] { return write_result(problem, result); };
  std::optional<std::string> saved;
  if (to_ssp && result.schedule) {
    saved = write_ssp(document, reading, *result.schedule);
  } else if (to_ssp) {
    note(arguments, arguments.value("output") + " is not written, since there is no schedule");
  } else if (arguments.has("output")) {
    saved = json();
  }
  save_and_show(arguments, output, problem, result, saved, json);
  return exit_for(result.status);
}

Exit run_bound(const Arguments& arguments) {
  Options options = search_options(arguments, "mii");
  const std::optional<Time> ii = take_fixed_ii(arguments, options);
  const BoundMethod method =
      arguments.has("method") ? parse_bound_method(arguments.value("method")) : BoundMethod::mii;
  const Problem problem = read_operand(arguments);
  const Problem kernel = unrolled(problem, options);  // What the certificate refers to.
  checked_format(arguments, {"json"});
  const Output output(arguments);

  const Bound found = bound(problem, method, WatchedSearch(arguments, options).options(), ii);
  const auto json = [&] { return write_bound(kernel, found); };
  save_and_show(arguments, output, kernel, found,
                arguments.has("output") ? std::optional(json()) : std::nullopt, json);
  return found.feasible.value_or(true) ? Exit::success : Exit::refuted;
}

}  // namespace loopfold::cli
