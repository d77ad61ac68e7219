// Writes a problem as an SSP instance, with one operator type per duration. SSP takes every
// latency from the source's type, so only problems whose latencies are their durations fit.
#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "io/formats/formats.hpp"
#include "io/formats/losses.hpp"
#include "io/formats/text.hpp"

namespace loopfold::io {
namespace {

void refuse_ssp_losses(const Problem& problem) {
  Losses losses(problem);
  for (const Operation& operation : problem.operations) {
    std::set<int> held;
    for (const Use& use : operation.uses) {
      if (use.amount != 1 || !held.insert(use.resource).second) {
        losses.add("amounts other than 1", operation);
      }
    }
  }
  for (const Dependence& dependence : problem.dependences) {
    const Operation& source = problem.operations[dependence.from];
    if (dependence.latency != source.duration) {
      losses.add("latencies that differ from their source's duration", source);
    }
  }
  losses.refuse("SSP");
}

std::string ssp_symbol(std::string_view name) {
  const auto is_plain = [](char c) { return is_letter(c) || is_digit(c) || c == '_'; };
  if (!is_digit(name.front()) && std::ranges::all_of(name, is_plain)) {
    return fmt::format("@{}", name);
  }
  std::string symbol = "@\"";
  for (const char c : name) {
    if (c < ' ' || c > '~' || c == '"' || c == '\\') {
      symbol += fmt::format("\\{:02X}", static_cast<unsigned char>(c));
    } else {
      symbol += c;
    }
  }
  return symbol + '"';
}

class SspGraph {
 public:
  explicit SspGraph(const Problem& problem) : problem_(problem), nodes_(problem.operations.size()) {
    // CIRCT wants an operation's values before its auxiliary dependences.
    for (const DependenceKind kind : {DependenceKind::data, DependenceKind::order}) {
      for (const Dependence& dependence : problem.dependences) {
        if (dependence.kind == kind) {
          add(dependence);
        }
      }
    }
  }

  std::string line(std::size_t index) const {
    const Operation& operation = problem_.operations[index];
    const Links& node = nodes_[index];
    std::string text = node.needs_value || is_named_by_value(index) ? value(index) + " = " : "";
    text += fmt::format("operation<@latency{}>", operation.duration);
    if (node.needs_symbol || !is_named_by_value(index)) {
      text += " " + ssp_symbol(operation.name);
    }
    text += "(" + join(node.operands, ", ") + ")";
    std::vector<std::string> uses;
    uses.reserve(operation.uses.size());
    for (const Use& use : operation.uses) {
      uses.push_back(ssp_symbol(problem_.resources[use.resource].name));
    }
    return uses.empty() ? text : text + " uses[" + join(uses, ", ") + "]";
  }

 private:
  struct Links {
    bool needs_value = false;
    bool needs_symbol = false;
    std::vector<std::string> operands;
  };

  /// Such as `%3`, the name that reading gives an operation without a symbol.
  bool is_named_by_value(std::size_t index) const {
    const std::string_view name = problem_.operations[index].name;
    return name.size() > 1 && name.front() == '%' && std::ranges::all_of(name.substr(1), is_digit);
  }

  std::string value(std::size_t index) const {
    return is_named_by_value(index) ? problem_.operations[index].name : fmt::format("%v{}", index);
  }

  void add(const Dependence& dependence) {
    const bool is_data = dependence.kind == DependenceKind::data;
    Links& source = nodes_[dependence.from];
    (is_data ? source.needs_value : source.needs_symbol) = true;
    std::string operand =
        is_data ? value(dependence.from) : ssp_symbol(problem_.operations[dependence.from].name);
    if (dependence.distance != 0) {
      operand += fmt::format(" [dist<{}>]", dependence.distance);
    }
    nodes_[dependence.to].operands.push_back(operand);
  }

  const Problem& problem_;
  std::vector<Links> nodes_;
};

std::string ssp_types(const Problem& problem) {
  std::set<Time> durations;
  for (const Operation& operation : problem.operations) {
    durations.insert(operation.duration);
  }
  std::string text = "  library {\n";
  for (const Time duration : durations) {
    text += fmt::format("    operator_type @latency{0} [latency<{0}>]\n", duration);
  }
  if (!problem.resources.empty()) {  // Releases of CIRCT before 2025 do not know the block.
    text += "  }\n  resource {\n";
  }
  for (const auto& [name, capacity] : problem.resources) {
    text += fmt::format("    resource_type {} [limit<{}>]\n", ssp_symbol(name), capacity);
  }
  return text + "  }\n";
}

}  // namespace

std::string write_ssp(const Problem& problem, const Schedule* schedule) {
  refuse_ssp_losses(problem);
  std::string text = fmt::format("ssp.instance {}of \"{}Problem\"",
                                 problem.name.empty() ? "" : ssp_symbol(problem.name) + " ",
                                 problem.resources.empty() ? "Cyclic" : "Modulo");
  if (schedule != nullptr) {
    text += fmt::format(" [II<{}>]", schedule->ii);
  }
  text += " {\n" + ssp_types(problem) + "  graph {\n";
  const SspGraph graph(problem);
  for (std::size_t i = 0; i < problem.operations.size(); ++i) {
    text += "    " + graph.line(i);
    text += schedule != nullptr ? fmt::format(" [t<{}>]\n", schedule->starts[i]) : "\n";
  }
  return text + "  }\n}\n";
}

}  // namespace loopfold::io
