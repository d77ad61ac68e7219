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

/// The flags' limits and clock bind whatever the result says.
Verification check_result(const Problem& problem, Result result, const Options& flags) {
  Problem subject = problem;
  if (result.unroll == 1) {
    subject = narrowed(problem, flags.limits);
  } else {
    // The problem's limits on the II are per iteration, and the flags' per kernel.
    result.limits = tightest(result.limits, flags.limits);
  }
  Verification found = verify(subject, result);
  if (result.schedule && flags.clock_period && result.clock_period &&
      flags.clock_period != result.clock_period) {
    for (const std::string& violation : verify(subject, *result.schedule).violations) {
      if (std::ranges::find(found.violations, violation) == found.violations.end()) {
        found.violations.push_back(violation);
      }
    }
  }
  return found;
}

/// Absent when there is no solution to check.
std::optional<Verification> check_solution(const std::optional<Document>& saved,
                                           const Instance& instance, const Problem& problem,
                                           const Options& flags) {
  try {
    const std::optional<Result> result =
        saved ? parse_result(*saved, problem) : instance.carried_result();
    return result ? std::optional(check_result(problem, *result, flags)) : std::nullopt;
  } catch (const MismatchError& mismatch) {
    return Verification{.violations = {mismatch.what()}};
  }
}

/// All of an SSP file's, unless RESULT or --instance asks for one loop.
std::vector<Instance> instances_to_check(const Arguments& arguments, const Document& document,
                                         const std::optional<Document>& saved) {
  const ReadOptions reading = read_options(arguments);
  std::vector<Instance> instances;
  if (!saved && !arguments.has("instance")) {
    instances = parse_instances(document, reading);
  }
  if (instances.empty()) {
    const auto problem = [&document, &saved, reading] {
      return saved ? parse_for_result(document, reading, *saved) : parse_problem(document, reading);
    };
    instances.push_back({.problem = problem, .carried_result = [&document, reading] {
                           return carried_result(document, reading);
                         }});
  }
  return instances;
}

}  // namespace

Exit run_verify(const Arguments& arguments) {
  const Options flags = flag_options(arguments);
  const bool json = wants_json(arguments);
  const Document document = read_input(arguments);
  const Output output(arguments);
  const std::optional<Document> saved =
      arguments.paths.size() > 1 ? std::optional(read_document(arguments.paths[1])) : std::nullopt;
  const std::vector<Instance> instances = instances_to_check(arguments, document, saved);
  Exit worst = Exit::success;
  std::string text;
  for (const Instance& instance : instances) {
    try {
      const Problem problem = instance.problem();
      note_idle_rules(arguments, problem);
      if (const auto found = check_solution(saved, instance, problem, flags)) {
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
