#include "heuristics/ims.hpp"

#include <algorithm>
#include <utility>

#include "bounds/objective.hpp"
#include "graph/path_finder.hpp"
#include "graph/paths.hpp"

namespace loopfold::heuristics {
namespace {

bool offer_placement(const Task& task, const graph::Digraph& graph, Time ii, const Guide& guide) {
  std::optional<Schedule> schedule = place_operations(task.problem, graph, ii, guide, task.budget);
  return schedule && task.incumbent.offer(std::move(*schedule));
}

// An operation's share of each resource counts as much as that resource is in demand.
void favour_bulky(const Problem& problem, Time ii, std::vector<Time>& urgency) {
  const auto share = [&](const Use& use) {
    return static_cast<double>(use.amount * use.cycles) /
           static_cast<double>(std::max<std::int64_t>(problem.resources[use.resource].capacity, 1));
  };
  std::vector<double> loads(problem.resources.size());
  for (const Operation& operation : problem.operations) {
    std::ranges::for_each(operation.uses,
                          [&](const Use& use) { loads[use.resource] += share(use); });
  }
  for (int op = 0; op < count(urgency); ++op) {
    double bulk = 0;
    for (const Use& use : problem.operations[op].uses) {
      bulk += share(use) * loads[use.resource];
    }
    urgency[op] +=
        static_cast<Time>(std::min(bulk, 64 * static_cast<double>(std::min(ii, infinity >> 10))));
  }
}

}  // namespace

bool registers_matter(const Task& task) {
  return task.options.objective == Objective::registers ||
         task.options.objective == Objective::lifetimes ||
         std::ranges::any_of(task.problem.register_files,
                             [](const RegisterFile& file) { return file.capacity.has_value(); });
}

Guide make_guide(const Problem& problem, const graph::Digraph& graph, Time ii, Priority priority,
                 Budget& budget) {
  Guide guide{.releases = std::vector<Time>(graph.size()), .urgency = graph::durations(problem)};
  graph::PathFinder finder(graph);
  finder.raise(guide.releases, ii);
  if (priority == Priority::bulk) {
    favour_bulky(problem, ii, guide.urgency);
  }
  if (priority != Priority::given) {
    finder.raise(guide.urgency, ii, graph::Direction::backward);
  }
  budget.spend(finder.take_work());
  return guide;
}

bool try_ims(const Task& task, const graph::Digraph& graph, Time ii) {
  // In a large loop the many small operations would leave no slot whole for the bulky ones.
  constexpr int large_loop = 200;
  const Priority priority = graph.size() > large_loop ? Priority::bulk : Priority::height;
  Guide guide = make_guide(task.problem, graph, ii, priority, task.budget);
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

void try_roomy_ims(const Task& task, const graph::Digraph& graph) {
  const Time roomy = saturating_product(task.incumbent.ii_lower_bound(), 2);
  if (task.incumbent.ii() == infinity && !task.budget.exhausted()) {
    try_ims(task, graph, std::min(roomy, task.incumbent.last_open_ii()));
  }
}

// The step over the II grows with each failure and with the II itself, and a bisection wins back
// what the last step overshot: the number of passes is logarithmic in the II.
void run_ims(const Task& task, const graph::Digraph& graph) {
  constexpr int small_steps = 4;
  Time failed = task.incumbent.ii_lower_bound() - 1;
  // On a very large loop a pass that fails is slow, so a roomy II secures a schedule first.
  constexpr int very_large_loop = 2000;
  if (graph.size() > very_large_loop && failed < task.incumbent.last_open_ii()) {
    Budget brief = task.budget.part(2000 * std::int64_t{graph.size()});
    if (!try_ims({task.problem, task.options, brief, task.incumbent}, graph, failed + 1)) {
      try_roomy_ims(task, graph);
    }
  }
  const Time grain = std::max<Time>(failed / 256, 1);
  // With a schedule in hand, a large loop goes straight to the bisection.
  const bool climbs = graph.size() <= very_large_loop || task.incumbent.ii() == infinity;
  Time step = 1;
  for (int pass = 1; climbs && failed < task.incumbent.last_open_ii(); ++pass) {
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
