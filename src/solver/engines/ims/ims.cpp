#include "solver/engines/ims/ims.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "solver/bounds/objective.hpp"
#include "solver/core/footprint.hpp"
#include "solver/core/tuning.hpp"
#include "solver/graph/loop.hpp"
#include "solver/graph/path_finder.hpp"
#include "solver/graph/stage_rules.hpp"

namespace loopfold::ims {
namespace {

bool offer_placement(const Task& task, const graph::Digraph& graph, Time ii, const Guide& guide) {
  std::optional<Schedule> schedule = place_operations(task.problem, graph, ii, guide, task.budget);
  return schedule && task.incumbent.offer(std::move(*schedule));
}

// An operation's share of each resource counts as much as that resource is in demand.
void favour_bulky(const Problem& problem, Time ii, std::vector<Time>& urgency) {
  const std::vector<double> loads = fixed_shares(problem);
  for (int op = 0; op < count(urgency); ++op) {
    double bulk = 0;
    for (const Use& use : problem.operations[op].uses) {
      bulk += share_of(problem, use) * loads[use.resource];
    }
    urgency[op] +=
        static_cast<Time>(std::min(bulk, 64 * static_cast<double>(std::min(ii, infinity >> 10))));
  }
}

// In a large loop the many small operations would leave no slot whole for the bulky ones.
Priority first_priority(const graph::Digraph& graph) {
  return graph.size() > tuning::large_loop ? Priority::bulk : Priority::height;
}

bool try_guide(const Task& task, const graph::Digraph& graph, Time ii, const Guide& guide) {
  const bool improved = offer_placement(task, graph, ii, guide);
  const bool wants_short =
      task.options.objective == Objective::length || task.options.objective == Objective::weighted;
  const bool wants_slack = task.options.objective == Objective::stalls;
  if (!(registers_matter(task) || wants_slack) || (improved && wants_short) ||
      task.budget.exhausted()) {
    return improved;
  }
  task.budget.spend(bounds::ticks_for_shortest_lifetimes(task.problem));
  const auto shortest = wants_slack ? bounds::fewest_stalls(task.problem, ii)
                                    : bounds::shortest_lifetimes(task.problem, ii);
  if (!shortest) {
    return improved;
  }
  const std::span starts = std::span(shortest->times).first(graph.size());
  const Time first = std::ranges::min(starts);
  Guide held_back;
  for (const Time start : starts) {
    held_back.releases.push_back(start - first);
    held_back.urgency.push_back(first - start);
  }
  return offer_placement(task, graph, ii, held_back) || improved;
}

// Where registers matter, a second pass holds operations back to the starts of the shortest
// lifetimes, and likewise for the fewest stalls. True if the incumbent took the schedule.
bool try_ims(const Task& task, const graph::Digraph& graph, Time ii) {
  const bool improved = try_guide(
      task, graph, ii, make_guide(task.problem, graph, ii, first_priority(graph), task.budget));
  task.budget.monitor().tried(ii, improved ? "a schedule" : "no schedule found");
  return improved;
}

bool try_ims_and_bound(const Task& task, const graph::Digraph& graph, Time ii) {
  const Priority priority = first_priority(graph);
  const Guide guide = make_guide(task.problem, graph, ii, priority, task.budget);
  const Objective objective = task.options.objective;
  // For a mere capacity, the local search is sooner done than a second pass.
  const bool improved = objective == Objective::none || objective == Objective::length
                            ? offer_placement(task, graph, ii, guide)
                            : try_guide(task, graph, ii, guide);
  if (task.incumbent.ii() == ii) {
    // Under Rau's priority the guide is the heads and the tails, unless stage rules raised it.
    const bool is_plain = task.problem.same_stage.empty() &&
                          std::ranges::none_of(task.problem.operations, [](const Operation& op) {
                            return op.min_stage.has_value();
                          });
    task.incumbent.raise_objective_bound(
        ii, objective == Objective::length && priority == Priority::height && is_plain
                ? bounds::length_bound(task.problem, guide.releases, guide.urgency)
                : bounds::objective_bound(task.problem, graph, ii, objective));
  }
  return improved;
}

// An II with so much room that the pass is quick.
void try_roomy_ims(const Task& task, const graph::Digraph& graph) {
  const Time roomy = saturating_product(task.incumbent.ii_lower_bound(), 2);
  if (task.incumbent.ii() == infinity && !task.budget.exhausted()) {
    try_ims(task, graph, std::min(roomy, task.incumbent.last_open_ii()));
  }
}

}  // namespace

bool limits_registers(const Problem& problem) {
  return std::ranges::any_of(problem.register_files,
                             [](const RegisterFile& file) { return file.capacity.has_value(); });
}

bool registers_matter(const Task& task) {
  return task.options.objective == Objective::registers ||
         task.options.objective == Objective::lifetimes || limits_registers(task.problem);
}

Guide make_guide(const Problem& problem, const graph::Digraph& graph, Time ii, Priority priority,
                 Budget& budget) {
  Guide guide{.releases = std::vector<Time>(graph.size()), .urgency = durations(problem)};
  graph::PathFinder finder(graph);
  graph::raise_to_stages(problem, finder, ii, guide.releases);
  if (priority == Priority::bulk) {
    favour_bulky(problem, ii, guide.urgency);
  }
  finder.raise(guide.urgency, ii, graph::Direction::backward);
  budget.spend(finder.take_work());
  return guide;
}

// The step over the II grows with each failure and with the II itself, and a bisection wins back
// what the last step overshot: the number of passes is logarithmic in the II.
void run_ims(const Task& task, const graph::Digraph& graph) {
  Time failed = task.incumbent.ii_lower_bound() - 1;
  if (graph.size() > tuning::very_large_loop && task.incumbent.ii_is_open()) {
    Budget brief = task.budget.part(tuning::brief_pass_ticks * graph.size());
    if (!try_ims({task.problem, task.options, brief, task.incumbent}, graph, failed + 1)) {
      try_roomy_ims(task, graph);
    }
  }
  const Time grain = std::max<Time>(failed / 256, 1);
  // With a schedule in hand, a large loop goes straight to the bisection.
  const bool climbs = graph.size() <= tuning::very_large_loop || task.incumbent.ii() == infinity;
  Time step = 1;
  for (int pass = 1; climbs && failed < task.incumbent.last_open_ii(); ++pass) {
    const Time ii = std::min(failed + step, task.incumbent.last_open_ii());
    if (try_ims(task, graph, ii) || task.budget.exhausted()) {
      break;
    }
    failed = ii;
    step = pass < tuning::small_ii_steps ? grain : step + (step + 1) / 2;
  }
  while (task.incumbent.ii() < infinity && task.incumbent.ii() - failed > grain &&
         !task.budget.exhausted()) {
    const Time ii = failed + (task.incumbent.ii() - failed) / 2;
    failed = try_ims(task, graph, ii) ? failed : ii;
  }
}

void place_at_least_ii(const Task& task, const graph::Digraph& graph, std::int64_t ticks) {
  int uses = 0;
  for (const Operation& operation : task.problem.operations) {
    uses += count(operation.uses) + count(operation.alternatives);
  }
  if (graph.size() > tuning::very_large_loop) {
    Budget part = task.budget.part(ticks);
    run_ims({task.problem, task.options, part, task.incumbent}, graph);
    try_roomy_ims(task, graph);
    if (const Time ii = task.incumbent.ii(); ii == task.incumbent.ii_lower_bound()) {
      task.incumbent.raise_objective_bound(
          ii, bounds::objective_bound(task.problem, graph, ii, task.options.objective));
    }
  } else if (!try_ims_and_bound(task, graph, task.incumbent.ii_lower_bound()) &&
             uses > tuning::most_uses_placed_at_once && !limits_registers(task.problem)) {
    try_roomy_ims(task, graph);
  }
}

void run_ims(const Task& task) { run_ims(task, graph::Digraph(task.problem)); }

}  // namespace loopfold::ims
