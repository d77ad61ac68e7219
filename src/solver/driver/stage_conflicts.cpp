#include "solver/driver/stage_conflicts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "solver/graph/path_finder.hpp"

namespace loopfold::solving {
namespace {

std::int64_t last_stage(const Problem& problem, int op) {
  return std::min(problem.operations[op].max_stage.value_or(infinity),
                  problem.limits.max_stages.value_or(infinity) - 1);
}

std::string cap_of(const Problem& problem, int op) {
  const std::int64_t last = last_stage(problem, op);
  return problem.operations[op].max_stage == last ? fmt::format("its max_stage is {}", last)
                                                  : fmt::format("max_stages is {}", last + 1);
}

// At any II, a reader is at most the distance in stages ahead of its writer.
graph::Digraph stage_graph(const Problem& problem) {
  std::vector<Dependence> arcs;
  for (const Dependence& arc : problem.dependences) {
    if (arc.latency >= 0) {
      arcs.push_back({arc.from, arc.to, 0, arc.distance});
    }
  }
  for (const std::vector<int>& together : problem.same_stage) {
    for (int index = 0; index < count(together); ++index) {
      arcs.push_back({together[index], together[(index + 1) % count(together)]});
    }
  }
  return {count(problem.operations), arcs};
}

std::optional<std::string> conflict_at_any_ii(const Problem& problem) {
  const graph::Digraph graph = stage_graph(problem);
  std::vector<Time> least;
  for (const Operation& operation : problem.operations) {
    least.push_back(operation.min_stage.value_or(0));
  }
  std::vector<Time> stages = least;
  graph::PathFinder finder(graph);
  finder.raise(stages, 1);
  for (int op = 0; op < graph.size(); ++op) {
    if (stages[op] <= last_stage(problem, op)) {
      continue;
    }
    const std::string& name = problem.operations[op].name;
    if (least[op] == stages[op]) {
      return fmt::format("operation '{}' has min_stage {}, but {}", name, least[op],
                         cap_of(problem, op));
    }
    const std::vector<Time> paths = finder.from(op, 1, graph::Direction::backward);
    int source = 0;
    while (least[source] + paths[source] != stages[op]) {
      ++source;
    }
    return fmt::format(
        "operation '{}' has min_stage {}, so by the dependences{} '{}' is in stage {} or later, "
        "but {}",
        problem.operations[source].name, least[source],
        problem.same_stage.empty() ? "" : " and same_stage", name, stages[op], cap_of(problem, op));
  }
  return std::nullopt;
}

// The paths only grow as the II falls, and the stages shrink.
std::optional<std::string> conflict_up_to(const Loop& loop, Time last_ii) {
  const Problem& problem = loop.problem;
  graph::PathFinder finder(loop.graph);
  std::vector<Time> starts(loop.size());
  finder.raise(starts, last_ii);
  for (int op = 0; op < loop.size(); ++op) {
    if (starts[op] / last_ii > last_stage(problem, op)) {
      return fmt::format(
          "at an II of at most {}, the dependences keep '{}' from starting before cycle {}, but {}",
          last_ii, problem.operations[op].name, starts[op], cap_of(problem, op));
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> find_stage_conflict(const Loop& loop, Time last_ii) {
  std::optional<std::string> conflict = conflict_at_any_ii(loop.problem);
  return conflict ? conflict : conflict_up_to(loop, last_ii);
}

}  // namespace loopfold::solving
