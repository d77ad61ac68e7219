#include "solver/exact/constraint_graph.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace loopfold::exact {
namespace {

// Whether the question leaves out a rule that allows this many stages.
bool leaves_out(const Question& question, std::int64_t stages) {
  constexpr std::int64_t many_stages = 8;
  return question.relaxed && question.objective == Objective::none && stages > many_stages;
}

void add_frame(const Problem& problem, const Question& question, ConstraintGraph& graph) {
  const auto heeded = [&](const std::optional<std::int64_t>& limit, Time per_stage) {
    return !limit || leaves_out(question, *limit / per_stage) ? infinity : *limit;
  };
  const std::int64_t stages = heeded(problem.limits.max_stages, 1);
  Time length = heeded(problem.limits.max_length, question.ii);
  if (question.objective == Objective::length) {
    length = std::min(length, question.target);
  }
  if (length == infinity && stages == infinity && question.objective != Objective::weighted) {
    return;
  }
  for (int op = 0; op < count(problem.operations); ++op) {
    const Operation& operation = problem.operations[op];
    graph.arcs.push_back({graph.origin, op, 0});
    if (length < infinity) {
      graph.arcs.push_back({op, graph.end, operation.duration});
    }
    if (stages < infinity) {
      graph.arcs.push_back({op, graph.origin, 1, stages});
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
  return std::min(question.relaxed ? infinity : file.capacity.value_or(infinity),
                  question.objective == Objective::registers ? question.target : infinity);
}

std::optional<ConstraintGraph> make_constraint_graph(const Problem& problem,
                                                     const Question& question) {
  const int operations = count(problem.operations);
  ConstraintGraph graph{operations, operations + 1, operations + 2, {}, {}};
  graph.arcs.reserve(problem.dependences.size() + 2 * problem.operations.size() + 1);
  std::ranges::copy_if(problem.dependences, std::back_inserter(graph.arcs),
                       [&](const Dependence& arc) { return !leaves_out(question, arc.distance); });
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
