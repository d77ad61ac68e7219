// From the flags to the library's problem and options.
#include "request.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "idle_flags.hpp"
#include "json_text.hpp"
#include "loopfold/option_table.hpp"
#include "loopfold/verify.hpp"
#include "output.hpp"

namespace loopfold::cli {
namespace {

struct LimitFlag {
  const char* flag;
  const char* key;
  std::optional<Time> Limits::* member;

  [[nodiscard]] bool tighter(Time first, Time second) const {
    return member == &Limits::min_ii ? first > second : first < second;
  }
};

constexpr std::array<LimitFlag, 4> limit_table = {
    {{"min-ii", "min_ii", &Limits::min_ii},
     {"max-ii", "max_ii", &Limits::max_ii},
     {"max-stages", "max_stages", &Limits::max_stages},
     {"max-length", "max_length", &Limits::max_length}}};

/// `flag` is one that the library's table reads.
void apply_flag(Options& options, const Arguments& arguments, const std::string& flag) {
  try {
    set_option(options, flag, arguments.value(flag));
  } catch (const Error& error) {
    throw Error(fmt::format("--{}", error.what()));
  }
}

Limits limits_but_ii(const Arguments& arguments) {
  Options options;
  for (const LimitFlag& limit : limit_table) {
    if (arguments.has(limit.flag)) {
      apply_flag(options, arguments, limit.flag);
    }
  }
  return options.limits;
}

}  // namespace

std::optional<std::int64_t> integer_flag(const Arguments& arguments, const std::string& flag,
                                         std::int64_t least, std::int64_t most) {
  if (!arguments.has(flag)) {
    return std::nullopt;
  }
  const std::string text = arguments.value(flag);
  const char* const end = text.data() + text.size();
  std::int64_t value = 0;
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end || value < least || value > most) {
    throw Error(
        fmt::format("--{} must be an integer from {} to {}, not '{}'", flag, least, most, text));
  }
  return value;
}

ReadOptions read_options(const Arguments& arguments) {
  const std::string format = arguments.value("format");
  Options options;
  if (arguments.has("clock-period")) {
    apply_flag(options, arguments, "clock-period");
  }
  return {.format = format.empty() ? std::nullopt : std::optional(parse_format(format)),
          .resources = arguments.value("resources"),
          .instance = arguments.value("instance"),
          .machine = arguments.value("machine"),
          .on_note = [&arguments](const std::string& message) { note(arguments, message); },
          .clock_period = options.clock_period};
}

Options flag_options(const Arguments& arguments) {
  Options options;
  for (const std::string& flag : arguments.option_flags) {
    if (flag != "min-ii" && flag != "max-ii") {
      apply_flag(options, arguments, flag);
    }
  }
  options.limits = tightest(options.limits, limits_but_ii(arguments));
  const Limits& limits = options.limits;
  if (limits.min_ii && limits.max_ii && *limits.min_ii > *limits.max_ii) {
    throw Error(fmt::format("the options ask for an II of at least {} and at most {}",
                            *limits.min_ii, *limits.max_ii));
  }
  if (options.trip_count && options.objective != Objective::length) {
    throw Error(fmt::format(
        "--trip-count minimises the total of cycles, so it cannot be combined with --objective {}",
        arguments.value("objective")));
  }
  return options;
}

Options search_options(const Arguments& arguments, const std::string& default_method) {
  Options options = flag_options(arguments);
  note_idle_search_flags(arguments, default_method);
  return options;
}

Options with_hint(Options options, const Arguments& arguments, const Problem& problem) {
  if (!arguments.has("hint")) {
    return options;
  }
  const Document saved = read_document(arguments.value("hint"));
  try {
    options.hint = parse_result(saved, problem).schedule;
  } catch (const Error& error) {
    const std::string_view causes = error.what();
    throw Error(fmt::format("--hint needs a result file of this loop: {}",
                            causes.substr(0, causes.find("; " + arguments.value("hint")))));
  }
  if (!options.hint) {
    note_idle(arguments, {"hint"}, "its file has no schedule");
  } else if (const int factor = options.hint->unroll; options.unroll == Options::automatic_unroll
                                                          ? factor > options.max_unroll
                                                          : factor != options.unroll) {
    note_idle(arguments, {"hint"}, fmt::format("its schedule has the unroll factor {}", factor));
  } else {
    Schedule kernel = *options.hint;
    kernel.unroll = 1;
    const Verification check =
        verify(narrowed(restate(problem, options.clock_period, factor), options.limits), kernel);
    if (!check.ok()) {
      note_idle(arguments, {"hint"}, "its schedule breaks a rule: " + check.violations.front());
    }
  }
  return options;
}

std::optional<Time> take_fixed_ii(const Arguments& arguments, Options& options) {
  const std::optional<Time> ii = arguments.has("ii") ? options.limits.min_ii : std::nullopt;
  options.limits = limits_but_ii(arguments);
  return ii;
}

std::vector<std::string> idle_rule_notes(const Arguments& arguments, const Problem& problem) {
  std::vector<std::string> notes;
  const auto has_delay = [](const Operation& one) { return one.delay_in > 0 || one.delay_out > 0; };
  if (arguments.has("clock-period") && !problem.operations.empty() &&
      std::ranges::none_of(problem.operations, has_delay)) {
    notes.emplace_back("--clock-period has no effect, since no operation has a delay");
  }
  Limits file = problem.limits;
  if (flag_options(arguments).unroll != 1) {
    // These are per iteration, and the flags per kernel.
    file.min_ii = file.max_ii = std::nullopt;
  }
  const Limits flags = limits_but_ii(arguments);
  for (const LimitFlag& limit : limit_table) {
    const std::optional<Time>& own = file.*limit.member;
    const std::optional<Time>& given = flags.*limit.member;
    if (own && given && limit.tighter(*own, *given)) {
      notes.push_back(fmt::format("--{} {} has no effect, since the file's {} is {}", limit.flag,
                                  *given, limit.key, *own));
    }
  }
  return notes;
}

void note_idle_rules(const Arguments& arguments, const Problem& problem) {
  for (const std::string& message : idle_rule_notes(arguments, problem)) {
    note(arguments, message);
  }
}

Document read_input(const Arguments& arguments) {
  Document document = read_document(arguments.paths.front());
  if (arguments.has("machine") || arguments.has("resources")) {
    const Format format = detect_format(document, read_options(arguments));
    if (format != Format::listing && format != Format::dot) {
      note_idle(arguments, {"machine"}, "the file is neither a listing nor DOT");
    }
    if (format != Format::graphml) {
      note_idle(arguments, {"resources"}, "the file is not GraphML");
    }
  }
  return document;
}

Problem narrowed(Problem problem, const Limits& limits) {
  problem.limits = tightest(problem.limits, limits);
  return problem;
}

Limits tightest(Limits limits, const Limits& other) {
  for (const LimitFlag& limit : limit_table) {
    std::optional<Time>& own = limits.*limit.member;
    const std::optional<Time>& given = other.*limit.member;
    if (given && (!own || limit.tighter(*given, *own))) {
      own = given;
    }
  }
  return limits;
}

Problem unrolled(const Problem& problem, const Options& options) {
  if (options.unroll == Options::automatic_unroll) {
    throw Error("only solving can choose the factor; give --unroll a number");
  }
  return unroll(problem, options.unroll);
}

Problem parse_for_result(const Document& document, ReadOptions reading, const Document& result) {
  try {
    return parse_problem(document, reading);
  } catch (const Error&) {
    const std::optional<double> period = json_number(result.bytes, "clock_period");
    if (reading.clock_period || !period) {
      throw;
    }
    reading.clock_period = period;
  }
  Problem problem = parse_problem(document, reading);
  problem.clock_period.reset();
  return problem;
}

Problem read_operand(const Arguments& arguments) {
  Problem problem = parse_problem(read_input(arguments), read_options(arguments));
  note_idle_rules(arguments, problem);
  return problem;
}

}  // namespace loopfold::cli
