// `loopfold verify`: a result file, or the solutions that an SSP file carries.
#include "loopfold/verify.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "commands.hpp"
#include "extensions.hpp"
#include "files.hpp"
#include "json_text.hpp"
#include "loopfold/text.hpp"
#include "output.hpp"
#include "request.hpp"

namespace loopfold::cli {
namespace {

std::string verification_json(const Problem& problem, const Verification& verification) {
  return fmt::format(R"({{"name":{},"valid":{},"violations":{},"checked":{},"unchecked":{}}})"
                     "\n",
                     json_string(problem.name), verification.ok(),
                     json_list(verification.violations), json_list(verification.checked),
                     json_list(verification.unchecked));
}

/// Absent when there is no solution to check.
std::optional<Verification> check_solution(const Arguments& arguments, const Instance& instance,
                                           const Problem& problem) {
  try {
    const std::optional<Result> result = arguments.paths.size() > 1
                                             ? read_result(arguments.paths[1], problem)
                                             : instance.carried_result();
    return result ? std::optional(verify(problem, *result)) : std::nullopt;
  } catch (const MismatchError& mismatch) {
    return Verification{.violations = {mismatch.what()}};
  }
}

/// All of an SSP file's, unless RESULT or --instance asks for one loop.
std::vector<Instance> instances_to_check(const Arguments& arguments, const Document& document) {
  const ReadOptions reading = read_options(arguments);
  std::vector<Instance> instances;
  if (arguments.paths.size() == 1 && !arguments.has("instance")) {
    instances = parse_instances(document, reading);
  }
  if (instances.empty()) {
    instances.push_back(
        {.problem = [&document, reading] { return parse_problem(document, reading); },
         .carried_result = [&document, reading] { return carried_result(document, reading); }});
  }
  return instances;
}

}  // namespace

Exit run_verify(const Arguments& arguments) {
  const Limits limits = flag_options(arguments).limits;
  const bool json = wants_json(arguments);
  const Document document = read_input(arguments);
  const Output output(arguments);
  const std::vector<Instance> instances = instances_to_check(arguments, document);
  Exit worst = Exit::success;
  std::string text;
  for (const Instance& instance : instances) {
    try {
      const Problem own = instance.problem();
      note_loose_limits(arguments, own.limits);
      const Problem problem = narrowed(own, limits);
      if (const auto found = check_solution(arguments, instance, problem)) {
        text += json ? verification_json(problem, *found) : to_text(problem, *found);
        worst = std::max(worst, found->ok() ? Exit::success : Exit::refuted);
      } else if (instances.size() > 1) {
        note(arguments, fmt::format("instance '{}' carries no solution", instance.name));
      }
    } catch (const Error& error) {
      tell("error", error.what());
      worst = Exit::bad_input;
    }
  }
  if (!text.empty()) {
    output.deliver(text);
  } else if (worst == Exit::success) {
    throw Error(document.path +
                ": carries no solution; name a result: loopfold verify FILE RESULT");
  }
  return worst;
}

}  // namespace loopfold::cli
