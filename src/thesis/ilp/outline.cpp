#include "thesis/ilp/outline.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solver/core/arithmetic.hpp"
#include "solver/graph/digraph.hpp"
#include "thesis/paths/paths.hpp"

namespace loopfold::ilp {
namespace {

/// The operations that no successor is sure to outlast. Ties go to the higher index.
std::vector<int> possibly_last(const Problem& problem, Time ii) {
  std::vector<bool> outlasted(problem.operations.size());
  for (const Dependence& dependence : problem.dependences) {
    const Time end = lag(dependence, ii) + problem.operations[dependence.to].duration;
    if (std::pair(end, dependence.to) >
        std::pair(problem.operations[dependence.from].duration, dependence.from)) {
      outlasted[dependence.from] = true;
    }
  }
  std::vector<int> operations;
  for (int operation = 0; operation < count(outlasted); ++operation) {
    if (!outlasted[operation]) {
      operations.push_back(operation);
    }
  }
  return operations;
}

/// In the printed form the last is a task of duration 0, which is added after all if need be.
void choose_last(const Problem& problem, const ModelSpec& spec, Outline& outline) {
  const bool printed = spec.form == Form::printed;
  std::vector<int> candidates = possibly_last(problem, spec.ii);
  const Time first_duration = candidates.empty() ? 0 : problem.operations[candidates[0]].duration;
  if (candidates.size() == 1 && (!printed || first_duration == 0)) {
    outline.last = candidates.front();
    outline.last_duration = first_duration;
    return;
  }
  if (printed) {
    candidates.resize(problem.operations.size());
    std::iota(candidates.begin(), candidates.end(), 0);
  }
  const int end = count(outline.windows);
  Window window;
  for (const int operation : candidates) {
    const Time duration = problem.operations[operation].duration;
    window.earliest = std::max(window.earliest, outline.windows[operation].earliest + duration);
    window.latest = std::max(window.latest, outline.windows[operation].latest + duration);
    outline.arcs.push_back({.from = operation, .to = end, .lag = duration});
  }
  outline.windows.push_back(window);
  outline.last = end;
}

std::vector<bool> contested_resources(const Problem& problem, Time ii) {
  std::vector<Wide> peak(problem.resources.size());
  for (const Operation& operation : problem.operations) {
    for (const Use& use : operation.uses) {
      peak[use.resource] += Wide{use.amount} * ceil_div(use.cycles, ii);
    }
  }
  std::vector<bool> contested(peak.size());
  for (int resource = 0; resource < count(peak); ++resource) {
    contested[resource] = peak[resource] > problem.resources[resource].capacity;
  }
  return contested;
}

}  // namespace

Outline outline_of(const Problem& problem, const ModelSpec& spec) {
  const bool printed = spec.form == Form::printed;
  Outline outline{.windows = windows_within_limits(problem, spec),
                  .contested = printed ? std::vector<bool>(problem.resources.size(), true)
                                       : contested_resources(problem, spec.ii)};
  for (Window& window : outline.windows) {
    outline.impossible = outline.impossible || window.latest < window.earliest;
    window.latest = std::max(window.latest, window.earliest);
  }
  for (int index = 0; index < count(problem.dependences); ++index) {
    const Dependence& dependence = problem.dependences[index];
    const Precedence arc{dependence.from, dependence.to, lag(dependence, spec.ii), index};
    if (arc.from != arc.to || printed) {
      outline.arcs.push_back(arc);
    } else if (arc.lag > 0) {
      outline.impossible = true;
    }
  }
  if (spec.objective == Objective::length) {
    choose_last(problem, spec, outline);
  }
  std::erase_if(outline.arcs, [&](const Precedence& arc) {
    return !printed &&
           outline.windows[arc.from].latest + arc.lag <= outline.windows[arc.to].earliest;
  });
  return outline;
}

void drop_implied_arcs(const Problem& problem, Time ii, Outline& outline) {
  constexpr std::int64_t most_work = 4'000'000;
  const graph::Digraph graph(problem);
  const std::int64_t operations = graph.size();
  std::int64_t detours = 0;  // Parallel dependences can make these far more than the paths.
  for (int operation = 0; operation < graph.size(); ++operation) {
    detours += std::int64_t{count(graph.out(operation))} * count(graph.out(operation));
  }
  if (std::max(operations * (operations + count(problem.dependences)), detours) > most_work) {
    return;
  }
  const auto paths = graph::all_longest_paths(problem, ii);
  if (!paths) {
    return;
  }
  const auto longest = [&](int from, int to) { return (*paths)[from][to]; };
  // Arcs to operations a fixed time apart imply each other, and one of them has to stay.
  const auto rigid = [&](int one, int other) {
    return longest(one, other) + longest(other, one) == 0;
  };
  std::erase_if(outline.arcs, [&](const Precedence& arc) {
    const auto begins_detour = [&](const graph::Arc& step) {
      return step.lag(ii) + longest(step.node, arc.to) >= arc.lag && !rigid(step.node, arc.from) &&
             !rigid(step.node, arc.to);
    };
    return arc.dependence >= 0 && (longest(arc.from, arc.to) > arc.lag ||
                                   std::ranges::any_of(graph.out(arc.from), begins_detour));
  });
}

Window positions_of(Window window, const ModelSpec& spec) {
  if (is_direct(spec.formulation)) {
    return window;
  }
  if (window.earliest / spec.ii == window.latest / spec.ii) {
    return {window.earliest % spec.ii, window.latest % spec.ii};
  }
  return {0, spec.ii - 1};
}

}  // namespace loopfold::ilp
