// Draws the dependence graph for Graphviz. Nodes are numbered, so that users' names appear only
// inside quotes. What the labels leave out is kept in attributes, so that the graph reads back.
#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

#include "io/dot/dot.hpp"
#include "io/formats/encoding.hpp"
#include "io/formats/formats.hpp"
#include "io/formats/json_parts.hpp"
#include "io/formats/text.hpp"
#include "loopfold/text.hpp"

namespace loopfold::dot {
namespace {

/// Graphviz expands both backslash escapes and HTML entities in a label.
std::string dot_text(std::string_view text) {
  std::string escaped;
  for (const char c : printable(text)) {
    if (c == '&') {
      escaped += "&amp;";
    } else {
      escaped.append(c == '"' || c == '\\' ? "\\" : "").push_back(c);
    }
  }
  return escaped;
}

/// Graphviz reads at most 16 KiB of a string between backslashes, and joins lines that end in one.
std::string dot_quoted(std::string_view escaped) {
  constexpr std::size_t longest_run = 4096;
  std::string quoted = "\"";
  std::size_t run = 0;
  for (const char c : escaped) {
    if (run >= longest_run && io::starts_character(c)) {
      quoted += "\\\n";
      run = 0;
    }
    quoted += c;
    run = c == '\\' ? 0 : run + 1;
  }
  return quoted + '"';
}

/// DOT cannot put a backslash before a quote, so JSON's own `\"` and `\\` are spelled as codes.
std::string json_attribute(std::string_view json) {
  std::string escaped;
  for (std::size_t at = 0; at < json.size(); ++at) {
    if (const std::string_view pair = json.substr(at, 2); pair == "\\\"" || pair == "\\\\") {
      escaped += json[++at] == '"' ? "\\u0022" : "\\u005c";
    } else if (json[at] == '\n') {
      at = std::min(json.find_first_not_of(' ', at + 1), json.size()) - 1;
    } else {
      escaped.append(json[at] == '"' ? "\\" : "").push_back(json[at]);
    }
  }
  return dot_quoted(escaped);
}

std::string uses_label(const Problem& problem, const std::vector<Use>& uses) {
  std::vector<std::string> parts;
  for (const Use& use : uses) {
    std::string part = use.amount == 1 ? "" : fmt::format("{} ", use.amount);
    part += dot_text(problem.resources[use.resource].name);
    if (use.cycles != 1) {
      part += fmt::format(" @{}..{}", use.offset, use.offset + use.cycles - 1);
    } else if (use.offset != 0) {
      part += fmt::format(" @{}", use.offset);
    }
    parts.push_back(part);
  }
  return parts.empty() ? "nothing" : io::join(parts, ", ");
}

std::string node_label(const Problem& problem, const Operation& operation) {
  std::string label = dot_text(operation.name);
  if (!operation.uses.empty()) {
    label += "\\n" + uses_label(problem, operation.uses);
  }
  std::string_view separator = "\\n";
  for (const auto& uses : operation.alternatives) {
    label.append(separator).append(uses_label(problem, uses));
    separator = " or ";
  }
  return dot_quoted(label);
}

}  // namespace

std::string write(const Problem& problem) {
  Problem header = problem;
  header.operations.clear();
  header.dependences.clear();
  header.same_stage.clear();
  header.register_groups.clear();
  header.hazards.clear();
  std::string dot =
      fmt::format("digraph {} {{\n  loopfold={};\n  node [shape=box];\n",
                  dot_quoted(dot_text(problem.name)), json_attribute(io::write_json(header)));
  if (!problem.same_stage.empty() || !problem.register_groups.empty() || !problem.hazards.empty()) {
    io::JsonObject rules;
    io::write_joint_rules(rules, problem, JsonLayout::one_line);
    dot += fmt::format("  loopfold_rules={};\n", json_attribute(rules.line()));
  }
  for (std::size_t i = 0; i < problem.operations.size(); ++i) {
    const Operation& operation = problem.operations[i];
    dot += fmt::format("  n{} [label={}, loopfold={}];\n", i, node_label(problem, operation),
                       json_attribute(io::operation_json(problem, operation)));
  }
  for (const auto& [from, to, latency, distance, kind, late, result, in_place, forwarded_at] :
       problem.dependences) {
    dot += fmt::format("  n{} -> n{} [label=\"{}", from, to, latency);
    dot += late ? fmt::format(" ({} in {}%)", late->latency, late->percent) : "";
    dot += result != 0 ? fmt::format(", result {}", result) : "";
    dot += in_place ? ", in place" : "";
    dot += forwarded_at ? fmt::format(", forwarded at {}", *forwarded_at) : "";
    dot += distance == 0 ? "\"" : fmt::format(", distance {}\", constraint=false", distance);
    dot += fmt::format(", latency={}, distance={}", latency, distance);
    dot +=
        late ? fmt::format(", late_latency={}, late_percent={}", late->latency, late->percent) : "";
    dot += result != 0 ? fmt::format(", result={}", result) : "";
    dot += in_place ? fmt::format(", in_place={}", *in_place) : "";
    dot += forwarded_at ? fmt::format(", forwarded_at={}", *forwarded_at) : "";
    dot += kind == DependenceKind::order ? ", kind=order, style=dashed];\n" : "];\n";
  }
  return dot + "}\n";
}

}  // namespace loopfold::dot
