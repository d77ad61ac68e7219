// `loopfold convert` and `loopfold generate`: the commands whose answer is a problem.
#include <limits>

#include "commands.hpp"
#include "files.hpp"
#include "loopfold/generate.hpp"
#include "loopfold/integer_program.hpp"
#include "output.hpp"
#include "request.hpp"

namespace loopfold::cli {
namespace {

/// What --to names, or else the output's extension. Empty if neither tells.
std::string target_format(const Arguments& arguments) {
  if (arguments.has("to")) {
    return arguments.value("to");
  }
  const std::string extension = extension_of(arguments.value("output"));
  const std::map<std::string, std::string> formats = {
      {".json", "json"}, {".dzn", "dzn"}, {".mlir", "ssp"}, {".dot", "dot"},
      {".gv", "dot"},    {".lp", "lp"},   {".mps", "mps"}};
  return formats.contains(extension) ? formats.at(extension) : "";
}

bool is_integer_program(const std::string& target) { return target == "lp" || target == "mps"; }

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
  GenerateOptions shape{.seed = seed};
  shape.operations = count_flag(arguments, "operations").value_or(shape.operations);
  shape.recurrence_percent =
      count_flag(arguments, "recurrence-percent").value_or(shape.recurrence_percent);
  return generate(shape);
}

}  // namespace

Exit run_convert(const Arguments& arguments) {
  Options options = search_options(arguments);
  const std::string target = target_format(arguments);
  if (target.empty()) {
    throw Error("convert needs --to json, dzn, ssp, dot, lp or mps");
  }
  const Output output(arguments);
  if (target == "ssp" && options.limits == Limits{}) {
    output.deliver(extract_ssp(read_document(arguments.paths.front()), read_options(arguments)));
    return Exit::success;
  }
  if (!is_integer_program(target)) {
    const Problem problem = narrowed(read_operand(arguments), options.limits);
    output.deliver(write_problem(problem, parse_format(target)));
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
  const std::uint64_t seed = search_options(arguments).seed;
  const Output output(arguments);
  Problem problem = base_loop(arguments, seed);
  if (!arguments.paths.empty() || arguments.has("capacity") || arguments.has("min-demand") ||
      arguments.has("max-demand")) {
    DemandOptions demands{.seed = seed};
    demands.capacity = count_flag(arguments, "capacity").value_or(demands.capacity);
    demands.min_demand = count_flag(arguments, "min-demand").value_or(demands.min_demand);
    demands.max_demand = count_flag(arguments, "max-demand").value_or(demands.capacity);
    problem = redraw_demands(std::move(problem), demands);
  }
  const std::string target = target_format(arguments);
  const bool names_format = !target.empty() && !is_integer_program(target);
  output.deliver(write_problem(problem, names_format ? parse_format(target) : Format::json));
  return Exit::success;
}

}  // namespace loopfold::cli
