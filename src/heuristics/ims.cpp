#include "heuristics/ims.hpp"

#include <algorithm>
#include <utility>

#include "bounds/objective.hpp"
#include "graph/path_finder.hpp"
#include "graph/paths.hpp"

namespace loopfold::heuristics {
namespace {

bool registers_matter(const Task& task) {
  return task.options.objective == Objective::registers ||
         task.options.objective == Objective::lifetimes ||
         std::ranges::any_of(task.problem.register_files,
                             [](const RegisterFile& file) { return file.capacity.has_value(); });
}

bool offer_placement(const Task& task, const graph::Digraph& graph, Time ii, const Guide& guide) {
  std::optional<Schedule> schedule = place_operations(task.problem, graph, ii, guide, task.budget);
  return schedule && task.incumbent.offer(std::move(*schedule));
}

}  // namespace

Guide height_guide(const Problem& problem, const graph::Digraph& graph, Time ii, Budget& budget) {
  Guide guide{.releases = std::vector<Time>(graph.size()), .urgency = graph::durations(problem)};
  graph::PathFinder finder(graph);
  finder.raise(guide.releases, ii);
  finder.raise(guide.urgency, ii, graph::Direction::backward);
  budget.spend(finder.take_work());
  return guide;
}

bool try_ims(const Task& task, const graph::Digraph& graph, Time ii) {
  Guide guide = height_guide(task.problem, graph, ii, task.budget);
  bool improved = offer_placement(task, graph, ii, guide);
  const bool wants_short =
      task.options.objective == Objective::length || task.options.objective == Objective::weighted;
  if (!registers_matter(task) || (improved && wants_short) || task.budget.exhausted()) {
    return improved;
  }
  task.budget.spend(300 * std::int64_t{graph.arc_count() + graph.size()});
  if (const auto shortest = bounds::shortest_lifetimes(task.problem, ii)) {
    const Time first =
        *std::min_element(shortest->times.begin(), shortest->times.begin() + graph.size());
    for (int op = 0; op < graph.size(); ++op) {
      guide.releases[op] = shortest->times[op] - first;
      guide.urgency[op] = -guide.releases[op];
    }
    improved = offer_placement(task, graph, ii, guide) || improved;
  }
  return improved;
}

// The step over the II grows with each failure and with the II itself, and a bisection wins back
// what the last step overshot: the number of passes is logarithmic in the II.
void run_ims(const Task& task, const graph::Digraph& graph) {
  constexpr int small_steps = 4;
  Time failed = task.incumbent.ii_lower_bound() - 1;
  const Time grain = std::max<Time>(failed / 256, 1);
  Time step = 1;
  for (int pass = 1; failed < task.incumbent.last_open_ii(); ++pass) {
    const Time ii = std::min(failed + step, task.incumbent.last_open_ii());
    if (try_ims(task, graph, ii) || task.budget.exhausted()) {
      break;
    }
    failed = ii;
    step = pass < small_steps ? grain : step + (step + 1) / 2;
  }
  while (task.incumbent.ii() < infinity && task.incumbent.ii() - failed > grain &&
         !task.budget.exhausted()) {
    const Time ii = failed + (task.incumbent.ii() - failed) / 2;
    failed = try_ims(task, graph, ii) ? failed : ii;
  }
}

void run_ims(const Task& task) { run_ims(task, graph::Digraph(task.problem)); }

}  // namespace loopfold::heuristics
