#include "thesis/paths/paths.hpp"

#include <utility>

#include "solver/graph/loop.hpp"
#include "solver/graph/path_finder.hpp"

namespace loopfold::graph {

std::optional<std::vector<Time>> earliest_starts(const Problem& problem, Time ii) {
  const Digraph graph(problem);
  std::vector<Time> starts(graph.size());
  return PathFinder(graph).raise(starts, ii) ? std::optional(std::move(starts)) : std::nullopt;
}

std::optional<std::vector<Time>> tails(const Problem& problem, Time ii) {
  const Digraph graph(problem);
  std::vector<Time> times = durations(problem);
  const bool consistent = PathFinder(graph).raise(times, ii, Direction::backward);
  return consistent ? std::optional(std::move(times)) : std::nullopt;
}

std::optional<std::vector<std::vector<Time>>> all_longest_paths(const Problem& problem, Time ii) {
  const Digraph graph(problem);
  PathFinder finder(graph);
  if (std::vector<Time> starts(graph.size()); !finder.raise(starts, ii)) {
    return std::nullopt;
  }
  std::vector<std::vector<Time>> paths(graph.size());
  for (int source = 0; source < graph.size(); ++source) {
    paths[source] = finder.from(source, ii);
  }
  return paths;
}

}  // namespace loopfold::graph
