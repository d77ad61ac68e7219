// The HTML report. The verdict and the explanation are plain markup; the scripts in page/ draw the
// charts from the embedded problem and result files. Users' text reaches the page escaped, or
// inside JSON that holds no '<'.
#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "api/explain/reasons.hpp"
#include "api/explain/wording.hpp"
#include "io/formats/encoding.hpp"
#include "io/formats/json_writer.hpp"
#include "io/views/explanation.hpp"
#include "io/views/shown.hpp"
#include "loopfold/io.hpp"
#include "loopfold/names.hpp"
#include "loopfold/text.hpp"
#include "loopfold/verify.hpp"
#include "loopfold/views.hpp"
#include "report_assets.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/core/metrics.hpp"
#include "solver/model/delays.hpp"
#include "solver/model/restated.hpp"
#include "solver/verify/arrivals.hpp"

namespace loopfold::views {
namespace {

constexpr std::size_t most_open_details = 4;

// A browser can show any character past the control codes, and the scripts show them as they are.
std::string html_text(std::string_view text) {
  constexpr char32_t past_control_codes = 0xA0;
  std::string markup;
  while (!text.empty()) {
    const auto [code, length] = io::first_character(text);
    const std::string_view character = text.substr(0, std::max<std::size_t>(length, 1));
    if (character.find_first_of("<>&\"'") == 0) {
      markup += fmt::format("&#{};", static_cast<int>(character.front()));
    } else if (length > 0 && code >= past_control_codes) {
      markup += character;
    } else {
      markup += printable(character);
    }
    text.remove_prefix(character.size());
  }
  return markup;
}

/// Turns the explanation's backticks into `<code>`, unless a name has one of its own.
class Prose {
 public:
  explicit Prose(const Problem& problem)
      : marks_names_(!any_backtick(problem.operations) && !any_backtick(problem.resources) &&
                     !any_backtick(problem.register_files) && !any_backtick(problem.hazards)) {}

  std::string operator()(std::string_view text) const {
    std::string markup;
    bool open = false;
    for (const char c : html_text(text)) {
      if (c == '`' && marks_names_) {
        markup += std::exchange(open, !open) ? "</code>" : "<code>";
      } else {
        markup += c;
      }
    }
    return open ? markup + "</code>" : markup;
  }

 private:
  template <typename Named>
  static bool any_backtick(const std::vector<Named>& elements) {
    return std::ranges::any_of(
        elements, [](const Named& element) { return element.name.find('`') != std::string::npos; });
  }

  bool marks_names_;
};

template <typename Number>
std::string figure_html(std::string_view title, const Number& value, std::string_view note) {
  return fmt::format("<div><dt>{}</dt><dd><b>{}</b><small>{}</small></dd></div>", html_text(title),
                     value, note);
}

std::string figures_html(const Problem& problem, const Result& result) {
  if (!result.schedule) {
    return "";
  }
  const Schedule schedule = aligned(problem, *result.schedule);
  const char* const least = result.rests_on_floating_point ? "claimed least" : "proven least";
  const auto gap = [least](std::int64_t value, std::int64_t bound) {
    return value == bound ? least : fmt::format("lower bound {}", bound);
  };
  const std::int64_t value = objective_value(problem, schedule, result.objective);
  const std::string objective_note = gap(value, result.objective_lower_bound);
  const bool by_length = result.objective == Objective::length;
  std::string markup =
      figure_html("Initiation interval", schedule.ii, gap(schedule.ii, result.ii_lower_bound));
  if (const int factor = result.schedule->unroll; factor > 1) {
    markup += figure_html("II per iteration", explaining::ratio_text(schedule.ii, factor),
                          fmt::format("unrolled {} times", factor));
  }
  markup += figure_html("Length", schedule_length(problem, schedule),
                        by_length ? objective_note : "cycles");
  if (!by_length && result.objective != Objective::none) {
    markup += figure_html(fmt::format("Objective: {}", to_string(result.objective)), value,
                          objective_note);
  }
  if (result.trip_count && result.total_cycles != Result::unclaimed) {
    markup +=
        figure_html("Cycles for " + explaining::trips_phrase(*result.trip_count, result.unroll),
                    result.total_cycles, gap(result.total_cycles, result.total_cycles_lower_bound));
  }
  markup += figure_html("Stages", stage_count(schedule), "");
  if (problem.clock_period) {
    const double longest = model::from_thousandths(longest_chain(problem, schedule).thousandths);
    markup += figure_html("Clock period", *problem.clock_period,
                          fmt::format("longest chain {}", longest));
  }
  const std::vector<std::int64_t> peaks = max_live(problem, schedule);
  for (int index = 0; index < count(peaks); ++index) {
    const RegisterFile& file = problem.register_files[index];
    if (peaks[index] > 0) {
      const auto capacity = explaining::capacity_of(file);
      markup += figure_html("MaxLive " + file.name, peaks[index],
                            capacity ? fmt::format("of {}", *capacity) : "");
    }
  }
  return markup;
}

std::string bounds_html(const Result& result) {
  if (result.status == Status::infeasible) {
    return "";
  }
  std::vector<std::pair<std::string_view, Time>> rows = {
      {"Recurrence bound", result.bounds.recurrence}, {"Resource bound", result.bounds.resource}};
  if (result.certificate && result.certificate->kind == Certificate::Kind::packing) {
    rows.emplace_back("Packing bound", result.certificate->ii_bound);
  }
  rows.emplace_back("Proven bound", result.ii_lower_bound);
  const Time top = std::max<Time>(result.schedule ? result.schedule->ii : result.ii_lower_bound, 1);
  if (result.schedule) {
    rows.emplace_back("II found", top);
  }
  std::string markup;
  for (const auto& [title, value] : rows) {
    markup += fmt::format(
        R"(<tr><th>{}</th><td><div class="meter{}"><div style="width:{:.1f}%"></div></div></td><td>{}</td></tr>)",
        title, value == top ? " full" : "",
        100.0 * static_cast<double>(value) / static_cast<double>(top), value);
  }
  return markup;
}

std::string reason_html(const Reason& reason, const Prose& prose) {
  std::string markup = fmt::format(R"(<p class="reason"><span class="kind">{}</span> {}</p>)",
                                   kind_name(reason.kind), prose(reason.text));
  if (reason.details.empty()) {
    return markup;
  }
  markup += fmt::format("<details{}><summary>Details</summary><ul>",
                        reason.details.size() <= most_open_details ? " open" : "");
  for (const std::string& detail : reason.details) {
    markup += "<li>" + prose(detail) + "</li>";
  }
  return markup + "</ul></details>";
}

std::string explanation_html(const Problem& problem, const Explanation& explanation) {
  const std::string_view caveat = explanation_caveat(explanation);
  if (explanation.reasons.empty() && explanation.suggestions.empty() && caveat.empty()) {
    return "";
  }
  const Prose prose(problem);
  std::string reasons;
  if (explanation.reasons.empty() && !explanation.suggestions.empty()) {
    reasons = R"(<p class="reason">A kernel takes at least one cycle.</p>)";
  }
  for (const Reason& reason : explanation.reasons) {
    reasons += reason_html(reason, prose);
  }
  std::string suggestions;
  for (const Suggestion& suggestion : explanation.suggestions) {
    suggestions += "<li>" + prose(suggestion.text) + "</li>";
  }
  return fmt::format(
      R"(<section id="explanation" class="columns"><div><h2>{}</h2>{}</div>)"
      R"(<div><h2>What would help</h2><ul>{}</ul><p class="reason muted">{}</p></div></section>)",
      reasons_heading(explanation), reasons, suggestions, caveat);
}

std::string marks_json(const Reason& reason) {
  const auto list = [](const std::vector<int>& indices) {
    std::vector<std::string> numbers;
    for (const int index : indices) {
      numbers.push_back(std::to_string(index));
    }
    return io::json_list(numbers);
  };
  return io::JsonObject()
      .optional("ii_bound", reason.ii_bound)
      .raw("operations", list(reason.operations))
      .raw("dependences", list(reason.dependences))
      .line();
}

std::string arrivals_json(const Problem& problem, const Result& result) {
  if (!problem.clock_period || !result.schedule) {
    return "[]";
  }
  return io::json_list_of(model::arrivals(problem, *result.schedule), [](const auto& arrival) {
    return fmt::format("{}", model::from_thousandths(arrival.thousandths));
  });
}

/// The page draws an unrolled loop as a loop of its own.
Result for_page(const Problem& problem, Result result) {
  result.unroll = 1;
  if (result.schedule) {
    result.schedule = aligned(problem, std::move(*result.schedule));
  }
  return result;
}

std::string page_data(const Problem& problem, const Explanation& explanation) {
  const auto core = std::ranges::find(explanation.reasons, Reason::Kind::search, &Reason::kind);
  std::string data;
  for (const char c :
       io::JsonObject()
           .raw("problem", write_problem(problem, Format::json))
           .raw("result", write_result(problem, for_page(problem, explanation.result)))
           .integer("unroll", model::unroll_factor(explanation.result))
           .raw("arrivals", arrivals_json(problem, explanation.result))
           .raw("circuit", marks_json(explaining::critical_circuit(problem).value_or(Reason{})))
           .raw("core", marks_json(core == explanation.reasons.end() ? Reason{} : *core))
           .line()) {
    data += c == '<' ? std::string_view("\\u003c") : std::string_view(&c, 1);
  }
  return data;
}

}  // namespace
}  // namespace loopfold::views

namespace loopfold {

std::string report(const Problem& problem, const Explanation& explanation) {
  const Result& result = explanation.result;
  const std::optional<Problem> restated = model::restated(problem, result);
  const Problem& shown = restated ? *restated : problem;
  validate(shown);
  if (result.schedule) {
    Schedule of_shown = *result.schedule;
    of_shown.unroll = 1;
    if (const Verification check = verify(shown, of_shown); !check.ok()) {
      throw Error("cannot report a schedule that breaks a rule: " + check.violations.front());
    }
  }
  const std::string size =
      fmt::format("{}, {}", explaining::counted(count(problem.operations), "operation"),
                  explaining::counted(count(problem.dependences), "dependence"));
  const std::string footer =
      fmt::format("Scheduled by loopfold {}, method {}.", version(), to_string(result.method));
  return fmt::format(
      fmt::runtime(views::page_markup),
      fmt::arg("name", views::html_text(problem.name.empty() ? "loop" : problem.name)),
      fmt::arg("status", to_string(result.status)), fmt::arg("size", size),
      fmt::arg("summary", views::html_text(explanation.summary)),
      fmt::arg("figures", views::figures_html(shown, result)),
      fmt::arg("bounds", views::bounds_html(result)),
      fmt::arg("explanation", views::explanation_html(problem, explanation)),
      fmt::arg("footer", footer), fmt::arg("data", views::page_data(shown, explanation)),
      fmt::arg("style", views::page_style), fmt::arg("script", views::page_script));
}

}  // namespace loopfold
