// `loopfold convert` and `loopfold generate`: the commands whose answer is a problem.
#include <algorithm>
#include <limits>

#include "commands.hpp"
#include "extensions.hpp"
#include "idle_flags.hpp"
#include "loopfold/generate.hpp"
#include "loopfold/integer_program.hpp"
#include "output.hpp"
#include "request.hpp"

namespace loopfold::cli {
namespace {

/// What --to names, or else the output's extension. Empty if neither tells.
std::string target_format(const Arguments& arguments,
                          std::initializer_list<std::string_view> writable) {
  return arguments.has("to") ? arguments.value("to") : checked_format(arguments, writable);
}

/// Part of a solution is none.
std::optional<Result> whole_solution(const Document& document, const ReadOptions& reading) {
  try {
    return carried_result(document, reading);
  } catch (const MismatchError&) {
    return std::nullopt;
  }
}

std::string converted(const Arguments& arguments, Format format, const Options& options) {
  const Document document = read_input(arguments);
  const ReadOptions reading = read_options(arguments);
  Problem problem = parse_problem(document, reading);
  note_idle_rules(arguments, problem);
  const std::optional<Result> carried = format == Format::ssp && options.unroll == 1
                                            ? whole_solution(document, reading)
                                            : std::nullopt;
  problem = narrowed(unrolled(problem, options), options.limits);
  return carried ? write_ssp(problem, *carried->schedule) : write_problem(problem, format);
}

/// The library checks the real ranges, and names them.
std::optional<int> count_flag(const Arguments& arguments, const std::string& flag) {
  const auto value = integer_flag(arguments, flag, 0, std::numeric_limits<int>::max());
  return value ? std::optional(static_cast<int>(*value)) : std::nullopt;
}

Problem base_loop(const Arguments& arguments, std::uint64_t seed) {
  if (!arguments.paths.empty()) {
    if (arguments.has("operations") || arguments.has("recurrence-percent")) {
      throw Error("--operations and --recurrence-percent shape a new loop, so they take no FILE");
    }
    return read_operand(arguments);
  }
  note_idle(arguments, {"format", "resources", "instance", "machine", "clock-period"},
            "there is no FILE");
  GenerateOptions shape{.seed = seed};
  shape.operations = count_flag(arguments, "operations").value_or(shape.operations);
  shape.recurrence_percent =
      count_flag(arguments, "recurrence-percent").value_or(shape.recurrence_percent);
  return generate(shape);
}

/// Leaves out of a new loop what the format cannot hold. Its register file has no capacity, so it
/// binds no schedule.
void fit_to_format(const Arguments& arguments, const std::string& target, bool has_own_demands,
                   Problem& problem) {
  if (target != "dzn" && target != "ssp") {
    return;
  }
  problem.register_files.clear();
  for (Operation& operation : problem.operations) {
    operation.result.reset();
  }
  if (target != "ssp") {
    return;
  }
  for (const Dependence& dependence : problem.dependences) {
    Time& duration = problem.operations[dependence.from].duration;
    duration = std::max(duration, dependence.latency);
  }
  for (Operation& operation : problem.operations) {
    for (Use& use : operation.uses) {
      use.amount = has_own_demands ? use.amount : 1;
    }
  }
  note(arguments, std::string("for SSP, each operation lasts as long as its latency") +
                      (has_own_demands ? "" : ", and takes one unit of what it uses"));
}

}  // namespace

Exit run_convert(const Arguments& arguments) {
  Options options = flag_options(arguments);
  const std::string target = target_format(arguments, {"json", "dzn", "ssp", "dot", "lp", "mps"});
  if (target.empty()) {
    throw Error("convert needs --to json, dzn, ssp, dot, lp or mps");
  }
  const Output output(arguments);
  if (target != "lp" && target != "mps") {
    note_idle(arguments, {"objective", "formulation"}, "only lp and mps hold a model");
    output.deliver(converted(arguments, parse_format(target), options));
    return Exit::success;
  }
  const std::optional<Time> ii = take_fixed_ii(arguments, options);
  if (!ii) {
    throw Error("--to " + target + " needs --ii N, since an integer program is for one II");
  }
  const ProgramFormat format = target == "lp" ? ProgramFormat::lp : ProgramFormat::mps;
  output.deliver(write_integer_program(read_operand(arguments), *ii, format, options));
  return Exit::success;
}

Exit run_generate(const Arguments& arguments) {
  const std::uint64_t seed = flag_options(arguments).seed;
  const std::string target = target_format(arguments, {"json", "dzn", "ssp", "dot"});
  const Output output(arguments);
  Problem problem = base_loop(arguments, seed);
  const bool redraws = !arguments.paths.empty() || arguments.has("capacity") ||
                       arguments.has("min-demand") || arguments.has("max-demand");
  if (redraws) {
    DemandOptions demands{.seed = seed};
    demands.capacity = count_flag(arguments, "capacity").value_or(demands.capacity);
    demands.min_demand = count_flag(arguments, "min-demand").value_or(demands.min_demand);
    demands.max_demand = count_flag(arguments, "max-demand").value_or(demands.capacity);
    problem = redraw_demands(std::move(problem), demands);
  }
  if (arguments.paths.empty()) {
    fit_to_format(arguments, target, redraws, problem);
  }
  output.deliver(write_problem(problem, target.empty() ? Format::json : parse_format(target)));
  return Exit::success;
}

}  // namespace loopfold::cli
