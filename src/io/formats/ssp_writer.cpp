// Writes a problem as an SSP instance, with one operator type per duration. SSP takes every
// latency from the source's type, so only problems whose latencies are their durations fit.
// CIRCT wants a value defined above its use, so the operations go in topological order, and every
// other dependence is an auxiliary one, which names its source.
#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <functional>
#include <map>
#include <queue>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "io/formats/formats.hpp"
#include "io/formats/losses.hpp"
#include "io/formats/ssp_kinds.hpp"
#include "io/formats/text.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::io {
namespace {

void refuse_ssp_losses(const Problem& problem) {
  const model::FeatureSet limits =
      ssp::kind_for(problem).is_cyclic ? model::FeatureSet{} : model::supported::limits;
  Losses losses(problem, model::supported::by_ssp | limits);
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

bool could_be_value(const Dependence& dependence) {
  return dependence.kind == DependenceKind::data && dependence.distance == 0 &&
         dependence.from != dependence.to;
}

/// Writers before their readers, and otherwise as in the problem. A circuit is entered at its
/// first operation.
std::vector<int> definition_order(const Problem& problem) {
  const int size = count(problem.operations);
  std::vector<std::vector<int>> readers(size);
  std::vector<int> waiting(size);
  for (const Dependence& dependence : problem.dependences) {
    if (could_be_value(dependence)) {
      readers[dependence.from].push_back(dependence.to);
      ++waiting[dependence.to];
    }
  }
  std::priority_queue<int, std::vector<int>, std::greater<>> ready;
  for (int op = 0; op < size; ++op) {
    if (waiting[op] == 0) {
      ready.push(op);
    }
  }
  std::vector<int> order;
  for (int stuck = 0; count(order) < size;) {
    for (; ready.empty(); ++stuck) {
      assert(stuck < size);
      if (std::exchange(waiting[stuck], 0) > 0) {
        ready.push(stuck);
      }
    }
    order.push_back(ready.top());
    ready.pop();
    for (const int reader : readers[order.back()]) {
      if (--waiting[reader] == 0) {
        ready.push(reader);
      }
    }
  }
  return order;
}

class SspGraph {
 public:
  SspGraph(const Problem& problem, const std::vector<int>& order)
      : problem_(problem), nodes_(order.size()) {
    std::vector<int> position(order.size());
    for (int at = 0; at < count(order); ++at) {
      position[order[at]] = at;
    }
    // CIRCT keeps one auxiliary dependence per pair, and the smallest distance implies the others.
    std::map<std::pair<int, int>, std::int64_t> auxiliary;
    for (const Dependence& dependence : problem.dependences) {
      if (could_be_value(dependence) && position[dependence.from] < position[dependence.to]) {
        nodes_[dependence.from].needs_value = true;
        nodes_[dependence.to].operands.push_back(value(dependence.from));
      } else {
        auto& distance =
            auxiliary.try_emplace({dependence.from, dependence.to}, dependence.distance)
                .first->second;
        distance = std::min(distance, dependence.distance);
      }
    }
    for (const auto& [ends, distance] : auxiliary) {
      nodes_[ends.first].needs_symbol = true;
      nodes_[ends.second].operands.push_back(
          ssp_symbol(problem.operations[ends.first].name) +
          (distance == 0 ? "" : fmt::format(" [dist<{}>]", distance)));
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
  text += "  }\n  resource {\n";
  for (const auto& [name, capacity] : problem.resources) {
    text += fmt::format("    resource_type {} [limit<{}>]\n", ssp_symbol(name), capacity);
  }
  return text + "  }\n";
}

}  // namespace

std::string write_ssp(const Problem& problem, const Schedule* schedule) {
  refuse_ssp_losses(problem);
  const ssp::Kind kind = ssp::kind_for(problem);
  std::string text =
      fmt::format("ssp.instance {}of \"{}\"",
                  problem.name.empty() ? "" : ssp_symbol(problem.name) + " ", kind.name);
  if (schedule != nullptr && kind.is_cyclic) {
    text += fmt::format(" [II<{}>]", schedule->ii);
  }
  text += " {\n" + ssp_types(problem) + "  graph {\n";
  const std::vector<int> order = definition_order(problem);
  const SspGraph graph(problem, order);
  for (const int op : order) {
    text += "    " + graph.line(op);
    text += schedule != nullptr ? fmt::format(" [t<{}>]\n", schedule->starts[op]) : "\n";
  }
  return text + "  }\n}\n";
}

}  // namespace loopfold::io
