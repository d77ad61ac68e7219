// Results, bounds and verifications for a person: a verdict, then one figure a line.
#include "loopfold/text.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "api/explain/wording.hpp"
#include "io/names/counters.hpp"
#include "io/views/shown.hpp"
#include "io/views/text_kernel.hpp"
#include "io/views/text_rules.hpp"
#include "loopfold/names.hpp"
#include "solver/model/delays.hpp"
#include "solver/model/given_limits.hpp"
#include "solver/model/restated.hpp"

namespace loopfold::views::terminal {
namespace {

std::string verdict_line(const Problem& problem, std::string_view verdict) {
  return fmt::format("{}: {}\n", problem.name.empty() ? "loop" : printable(problem.name), verdict);
}

std::string figure_line(std::string_view label, std::string_view text) {
  return fmt::format("  {:<11}{}\n", label, printable(text));
}

std::string claimed_line(std::string_view label, std::int64_t figure) {
  return figure == Result::unclaimed ? "" : figure_line(label, std::to_string(figure));
}

std::string against_bound(std::int64_t value, std::int64_t lower_bound, const Result& result) {
  const char* const grounds = result.rests_on_floating_point ? "claimed" : "proven";
  return value <= lower_bound ? fmt::format("{} ({} minimal)", value, grounds)
                              : fmt::format("{} (lower bound {})", value, lower_bound);
}

std::string classic_bounds_line(const ClassicBounds& bounds,
                                const std::optional<Certificate>& certificate) {
  std::string text = fmt::format("recurrence {}, resource {}", bounds.recurrence, bounds.resource);
  if (certificate && certificate->kind == Certificate::Kind::packing) {
    text += fmt::format(", packing {}", certificate->ii_bound);
  }
  return figure_line("II bounds", text);
}

std::string limits_line(const Limits& limits) {
  std::string text;
  for (const auto& [name, limit] : model::given_limits(limits)) {
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ", name, limit);
  }
  return text.empty() ? text : figure_line("limits", text);
}

std::string max_live_line(const Problem& problem, const Result& result) {
  std::string text;
  for (std::size_t i = 0; i < std::min(problem.register_files.size(), result.max_live.size());
       ++i) {
    const RegisterFile& file = problem.register_files[i];
    if (result.max_live[i] != Result::unclaimed) {
      text += fmt::format("{}{} {}", text.empty() ? "" : ", ", file.name, result.max_live[i]);
      const auto capacity = explaining::capacity_of(file);
      text += capacity ? fmt::format(" of {}", *capacity) : "";
    }
  }
  return text.empty() ? text : figure_line("max live", text);
}

std::string unroll_line(const Result& result) {
  const int factor = model::unroll_factor(result);
  if (factor == 1) {
    return "";
  }
  return figure_line(
      "unroll", result.schedule ? fmt::format("{}, so the II per iteration is {}", factor,
                                              explaining::ratio_text(result.schedule->ii, factor))
                                : std::to_string(factor));
}

std::string clock_line(const Problem& problem, const Result& result) {
  if (!problem.clock_period) {
    return "";
  }
  const Chain chain = result.schedule ? longest_chain(problem, *result.schedule) : Chain{};
  std::string text = fmt::format("{}", *problem.clock_period);
  if (!chain.operations.empty()) {
    text += fmt::format(", longest chain {}: {}", model::from_thousandths(chain.thousandths),
                        chain_text(problem, chain));
  }
  return figure_line("clock", text);
}

std::string total_line(const Result& result) {
  if (!result.trip_count || result.total_cycles == Result::unclaimed) {
    return "";
  }
  return figure_line(
      "cycles",
      fmt::format("{} for {}",
                  against_bound(result.total_cycles, result.total_cycles_lower_bound, result),
                  explaining::trips_phrase(*result.trip_count, result.unroll)));
}

std::string schedule_lines(const Problem& problem, const Result& result) {
  std::string text =
      total_line(result) +
      figure_line("II", against_bound(result.schedule->ii, result.ii_lower_bound, result)) +
      unroll_line(result);
  if (result.objective != Objective::none && result.objective_value != Result::unclaimed) {
    text +=
        figure_line(to_string(result.objective),
                    against_bound(result.objective_value, result.objective_lower_bound, result));
  }
  if (result.objective != Objective::length) {
    text += claimed_line("length", result.length);
  }
  return text + claimed_line("stages", result.stages) + max_live_line(problem, result);
}

std::string method_line(std::string_view method, double seconds) {
  return figure_line("method", seconds < 1 ? fmt::format("{}, {:.2f} ms", method, seconds * 1000)
                                           : fmt::format("{}, {:.2f} s", method, seconds));
}

std::string period_line(const std::optional<Ratio>& period) {
  if (!period || period->numerator == 0) {
    return "";
  }
  const std::string over = period->denominator == 1 ? "" : fmt::format("/{}", period->denominator);
  return figure_line("period", fmt::format("{}{} by the circuits alone", period->numerator, over));
}

/// Counters at 0 are left out.
std::string statistics_lines(const std::optional<Statistics>& statistics) {
  if (!statistics) {
    return "";
  }
  std::string text =
      fmt::format("  statistics\n    {:<18}{}\n", "closed_by", printable(statistics->closed_by));
  for (const model::Counter& counter : model::counters) {
    if (const std::int64_t value = *statistics.*counter.member; value != 0) {
      text += fmt::format("    {:<18}{}\n", counter.name, value);
    }
  }
  return text;
}

std::string sentence_list(std::string_view heading, const std::vector<std::string>& sentences) {
  std::string text = sentences.empty() ? "" : fmt::format("  {}:\n", heading);
  for (const std::string& sentence : sentences) {
    text += fmt::format("    {}\n", printable(sentence));
  }
  return text;
}

/// `problem` is the one that the result is about: unrolled, and under its clock.
std::string result_text(const Problem& problem, const Result& result) {
  validate(problem);
  // This comes first, since it refuses another problem's schedule.
  const std::string kernel = result.schedule ? kernel_table(problem, *result.schedule) : "";
  const char* const mark = result.rests_on_floating_point ? ", by floating point" : "";
  std::string text = verdict_line(problem, fmt::format("{}{}", to_string(result.status), mark));
  if (!result.reason.empty()) {
    text += figure_line("reason", result.reason);
  }
  if (result.schedule) {
    text += schedule_lines(problem, result);
  } else if (result.status == Status::unknown) {
    text += figure_line("II", fmt::format("at least {}", result.ii_lower_bound));
  }
  text += (result.schedule ? "" : unroll_line(result)) + clock_line(problem, result);
  if (result.status != Status::infeasible) {
    text += classic_bounds_line(result.bounds, result.certificate);
  }
  text += limits_line(result.limits) + method_line(to_string(result.method), result.seconds);
  text += statistics_lines(result.statistics);
  return result.schedule ? text + kernel + register_tables(problem, *result.schedule) +
                               arrival_table(problem, *result.schedule)
                         : text;
}

}  // namespace
}  // namespace loopfold::views::terminal

namespace loopfold {

std::string to_text(const Problem& problem, const Result& result) {
  const std::optional<Problem> restated = model::restated(problem, result);
  return views::terminal::result_text(restated ? *restated : problem, result);
}

std::string to_text(const Problem& problem, const Bound& bound) {
  using namespace views::terminal;
  std::string text;
  if (!bound.feasible) {
    text = verdict_line(problem, fmt::format("II at least {}", bound.ii_lower_bound));
  } else if (*bound.feasible) {
    text = verdict_line(problem, "this II is not ruled out");
  } else {
    text = verdict_line(problem, "infeasible") + figure_line("reason", bound.reason);
  }
  if (bound.objective_lower_bound && bound.objective != Objective::none) {
    text += figure_line(to_string(bound.objective),
                        fmt::format("at least {:.12g} at that II", *bound.objective_lower_bound));
  }
  text += classic_bounds_line(bound.bounds, bound.certificate);
  text += period_line(bound.fractional_period);
  text += method_line(to_string(bound.method), bound.seconds) + statistics_lines(bound.statistics);
  return bound.complete ? text : text + "  The budget ended first; more could raise the bounds.\n";
}

std::string to_text(const Problem& problem, const Verification& verification) {
  using namespace views::terminal;
  return verdict_line(problem, verification.ok() ? "valid" : "invalid") +
         sentence_list("broken", verification.violations) +
         sentence_list("checked", verification.checked) +
         sentence_list("not checked, resting on the search", verification.unchecked);
}

}  // namespace loopfold
