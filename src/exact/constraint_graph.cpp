#include "exact/constraint_graph.hpp"

#include <algorithm>
#include <utility>

namespace loopfold::exact {
namespace {

void add_frame(const Problem& problem, const Question& question, ConstraintGraph& graph) {
  const Limits& limits = problem.limits;
  Time length = limits.max_length.value_or(infinity);
  if (question.objective == Objective::length) {
    length = std::min(length, question.target);
  }
  if (length == infinity && !limits.max_stages && question.objective != Objective::weighted) {
    return;
  }
  for (int op = 0; op < count(problem.operations); ++op) {
    const Operation& operation = problem.operations[op];
    graph.arcs.push_back({graph.origin, op, 0});
    if (length < infinity) {
      graph.arcs.push_back({op, graph.end, operation.duration});
    }
    if (limits.max_stages) {
      graph.arcs.push_back({op, graph.origin, 1, *limits.max_stages});
    }
    if (question.objective == Objective::weighted && operation.weight > 0) {
      graph.arcs.push_back({op, graph.origin, -(question.target / operation.weight)});
    }
  }
  if (length < infinity) {
    graph.arcs.push_back({graph.end, graph.origin, -length});
  }
}

void add_lifetimes(const Problem& problem, const Question& question, ConstraintGraph& graph) {
  std::vector<int> deaths(problem.operations.size(), -1);
  for (const Dependence& read : problem.dependences) {
    const std::optional<Value>& value = problem.operations[read.from].result;
    if (read.kind != DependenceKind::data || !value || value->size == 0) {
      continue;
    }
    const auto limit = register_limit(problem.register_files[value->register_file], question);
    if (limit == infinity && question.objective != Objective::lifetimes) {
      continue;
    }
    int& death = deaths[read.from];
    if (death < 0) {
      death = graph.nodes++;
      graph.lifetimes.push_back({read.from, death, value->register_file, value->size});
      graph.arcs.push_back({read.from, death, 0});
      if (limit < infinity) {
        graph.arcs.push_back({death, read.from, 0, limit / value->size});
      }
      if (question.objective == Objective::lifetimes) {
        graph.arcs.push_back({death, read.from, -(question.target / value->size)});
      }
    }
    graph.arcs.push_back({read.to, death, 0, -read.distance});
  }
}

}  // namespace

std::int64_t register_limit(const RegisterFile& file, const Question& question) {
  return std::min(question.heeds_register_capacities ? file.capacity.value_or(infinity) : infinity,
                  question.objective == Objective::registers ? question.target : infinity);
}

std::optional<ConstraintGraph> make_constraint_graph(const Problem& problem,
                                                     const Question& question) {
  const int operations = count(problem.operations);
  ConstraintGraph graph{operations, operations + 1, operations + 2, {}, {}};
  graph.arcs.reserve(problem.dependences.size() + 2 * problem.operations.size() + 1);
  graph.arcs.assign(problem.dependences.begin(), problem.dependences.end());
  add_frame(problem, question, graph);
  if (!problem.register_files.empty()) {
    add_lifetimes(problem, question, graph);
  }
  Wide forward = Wide{question.ii} * graph.nodes;
  for (const Dependence& arc : graph.arcs) {
    forward += std::max<Time>(lag(arc, question.ii), 0);
  }
  return forward < infinity / 64 ? std::optional(std::move(graph)) : std::nullopt;
}

}  // namespace loopfold::exact
