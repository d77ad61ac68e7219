// An explanation as text and as JSON.
#include "io/views/explanation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <string_view>

#include "io/formats/json_parts.hpp"
#include "io/formats/json_writer.hpp"
#include "io/formats/text.hpp"
#include "io/views/json_strings.hpp"
#include "io/views/text_characters.hpp"
#include "loopfold/io.hpp"
#include "loopfold/names.hpp"
#include "loopfold/text.hpp"
#include "loopfold/views.hpp"
#include "solver/model/delays.hpp"
#include "solver/model/restated.hpp"

namespace loopfold::views {
namespace {

constexpr std::size_t explanation_width = 96;

/// Breaks lines at spaces outside backticks.
std::string paragraph(std::string_view first_indent, std::string_view raw) {
  const std::string text = printable(raw) + " ";
  std::string lines(first_indent);
  std::size_t column = first_indent.size();
  std::size_t start = 0;
  bool in_name = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    in_name = in_name != (text[at] == '`');
    if (text[at] != ' ' || (in_name && at + 1 < text.size())) {
      continue;
    }
    const std::string_view word = std::string_view(text).substr(start, at - start);
    const std::size_t width = terminal::display_width(word);
    if (start > 0 && column + 1 + width > explanation_width) {
      column = first_indent.size();
      lines += "\n" + std::string(column, ' ');
    } else if (start > 0) {
      lines += ' ';
      ++column;
    }
    lines += word;
    column += width;
    start = at + 1;
  }
  return lines + "\n";
}

template <typename Named>
std::string names_json(const std::vector<Named>& elements, const std::vector<int>& chosen) {
  std::vector<std::string> names;
  for (const int index : chosen) {
    names.push_back(elements.at(index).name);
  }
  return json_strings(names);
}

std::string dependence_json(const Problem& problem, int index) {
  const Dependence& dependence = problem.dependences.at(index);
  return io::JsonObject()
      .integer("index", index)
      .string("from", problem.operations.at(dependence.from).name)
      .string("to", problem.operations.at(dependence.to).name)
      .integer("latency", dependence.latency)
      .integer("distance", dependence.distance)
      .optional("forwarded_at", dependence.forwarded_at)
      .line();
}

/// The clock's figures are thousandths in a `Change`, and decimals in a file.
std::string change_figure(const Change& change, std::int64_t figure) {
  return change.kind == Change::Kind::clock_period
             ? fmt::format("{}", model::from_thousandths(figure))
             : std::to_string(figure);
}

/// The kind of a change, and what it is about.
io::JsonObject subject_json(const Problem& problem, const Change& change) {
  using Kind = Change::Kind;
  constexpr auto kinds = std::to_array<std::string_view>(
      {"capacity",    "registers",  "latency",   "distance",       "min_ii",     "max_ii",
       "max_stages",  "max_length", "min_stage", "max_stage",      "same_stage", "clock_period",
       "assignment",  "allowed",    "in_place",  "register_group", "unroll",     "issue_width",
       "issue_slots", "min_slot",   "max_slot",  "hazard"});
  static_assert(kinds.size() == static_cast<std::size_t>(Kind::hazard) + 1);
  const Change::Kind kind = change.kind;
  io::JsonObject object;
  object.string("kind", kinds[static_cast<std::size_t>(kind)]);
  if (kind == Kind::capacity) {
    object.string("resource", problem.resources.at(change.index).name);
  } else if (kind == Kind::registers || kind == Kind::assignment) {
    object.string("register_file", problem.register_files.at(change.index).name);
  } else if (kind == Kind::latency || kind == Kind::distance || kind == Kind::in_place) {
    object.raw("dependence", dependence_json(problem, change.index));
  } else if (kind == Kind::min_stage || kind == Kind::max_stage || kind == Kind::allowed ||
             kind == Kind::issue_slots || kind == Kind::min_slot || kind == Kind::max_slot) {
    object.string("operation", problem.operations.at(change.index).name);
  } else if (kind == Kind::same_stage || kind == Kind::register_group || kind == Kind::hazard) {
    object.integer("index", change.index);
  }
  return object;
}

std::string change_json(const Problem& problem, const Change& change) {
  return subject_json(problem, change)
      .raw("from", change_figure(change, change.from))
      .raw("to", change.to ? change_figure(change, *change.to) : "null")
      .line();
}

std::string reason_json(const Problem& problem, const Reason& reason) {
  const auto dependence = [&](int index) { return dependence_json(problem, index); };
  const auto rule = [&](const Change& lifting) { return subject_json(problem, lifting).line(); };
  io::JsonObject object;
  object.string("kind", kind_name(reason.kind))
      .optional("ii_bound", reason.ii_bound)
      .string("text", reason.text)
      .raw("details", json_strings(reason.details))
      .raw("operations", names_json(problem.operations, reason.operations))
      .raw("resources", names_json(problem.resources, reason.resources))
      .raw("dependences", io::json_list_of(reason.dependences, dependence));
  if (!reason.rules.empty()) {
    object.raw("rules", io::json_list_of(reason.rules, rule));
  }
  return object.line();
}

std::string suggestion_json(const Problem& problem, const Suggestion& suggestion) {
  std::vector<std::string> changes;
  for (const Change& change : suggestion.changes) {
    changes.push_back(change_json(problem, change));
  }
  return io::JsonObject()
      .string("text", suggestion.text)
      .integer("ii", suggestion.ii)
      .unless("unroll", suggestion.unroll, 1)
      .boolean("proven", suggestion.proven)
      .raw("changes", io::json_list(changes))
      .line();
}

/// A whole period says no more than the recurrence bound does.
std::string period_paragraph(const std::optional<Ratio>& period) {
  if (!period || period->denominator == 1) {
    return "";
  }
  return "\n" + paragraph("", fmt::format("The circuits alone would allow a fractional period of "
                                          "{0}/{1}: {1} iterations every {0} cycles.",
                                          period->numerator, period->denominator));
}

/// A whole JSON file as the value of a top-level key.
std::string nested(std::string_view file) {
  std::string text;
  for (const char c : io::trim(file)) {
    text.append(1, c).append(c == '\n' ? "  " : "");
  }
  return text;
}

}  // namespace

std::string_view kind_name(Reason::Kind kind) {
  constexpr std::array<std::string_view, 6> names = {"circuit", "resource", "packing",
                                                     "limit",   "search",   "issue"};
  return names[static_cast<std::size_t>(kind)];
}

std::string_view reasons_heading(const Explanation& explanation) {
  return explanation.result.status == Status::infeasible ? "Why there is no schedule"
                                                         : "Why the II is not lower";
}

std::string_view explanation_caveat(const Explanation& explanation) {
  if (!explanation.complete) {
    return "The search stopped early. All of this holds, but a larger budget or the default method "
           "may tell more.";
  }
  return explanation.suggestions.empty() && !explanation.reasons.empty()
             ? "None of the changes tried helps."
             : "";
}

}  // namespace loopfold::views

namespace loopfold {

std::string to_text(const Problem& problem, const Explanation& explanation) {
  std::string text =
      views::paragraph("", (problem.name.empty() ? "" : problem.name + ": ") + explanation.summary);
  if (!explanation.reasons.empty()) {
    text += fmt::format("\n{}\n", views::reasons_heading(explanation));
  }
  for (const Reason& reason : explanation.reasons) {
    text += views::paragraph("  - ", reason.text);
    for (const std::string& detail : reason.details) {
      text += views::paragraph("      ", detail);
    }
  }
  text += views::period_paragraph(explanation.fractional_period);
  if (!explanation.suggestions.empty()) {
    text += "\nWhat would help\n";
  }
  for (const Suggestion& suggestion : explanation.suggestions) {
    text += views::paragraph("  - ", suggestion.text);
  }
  const std::string_view caveat = views::explanation_caveat(explanation);
  return caveat.empty() ? text : text + "\n" + views::paragraph("", caveat);
}

std::string write_explanation(const Problem& problem, const Explanation& explanation) {
  const Result& result = explanation.result;
  const std::optional<Problem> restated = model::restated(problem, result);
  std::vector<std::string> reasons;
  for (const Reason& reason : explanation.reasons) {
    reasons.push_back(views::reason_json(restated ? *restated : problem, reason));
  }
  std::vector<std::string> suggestions;
  for (const Suggestion& suggestion : explanation.suggestions) {
    suggestions.push_back(views::suggestion_json(problem, suggestion));
  }
  io::JsonObject root;
  root.integer("version", 1)
      .string("name", problem.name)
      .string("status", to_string(result.status));
  root.unless("unroll", model::unroll_factor(result), 1);
  if (result.schedule) {
    root.integer("ii", result.schedule->ii);
  }
  if (result.status != Status::infeasible) {
    root.integer("ii_lower_bound", result.ii_lower_bound);
  }
  io::write_fractional_period(root, explanation.fractional_period);
  root.string("summary", explanation.summary)
      .raw("reasons", io::json_list(reasons, JsonLayout::indented))
      .raw("suggestions", io::json_list(suggestions, JsonLayout::indented));
  if (explanation.core) {
    root.raw("core", views::nested(write_problem(*explanation.core, Format::json)))
        .boolean("core_is_minimal", explanation.core_is_minimal);
  }
  return root.boolean("complete", explanation.complete)
      .real("seconds", explanation.seconds)
      .file(JsonLayout::indented);
}

}  // namespace loopfold
