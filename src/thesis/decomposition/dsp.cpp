#include "thesis/decomposition/dsp.hpp"

#include <algorithm>
#include <cassert>
#include <optional>
#include <utility>
#include <vector>

#include "solver/bounds/packing.hpp"
#include "solver/core/random.hpp"
#include "solver/engines/ims/placement.hpp"
#include "solver/graph/loop.hpp"
#include "solver/graph/path_finder.hpp"
#include "solver/model/ranges.hpp"
#include "thesis/decomposition/compaction.hpp"
#include "thesis/paths/paths.hpp"
#include "thesis/retiming/sweep.hpp"

namespace loopfold::decomposition {
namespace {

Problem retimed(Problem problem, const retiming::Stages& stages) {
  assert(retiming::is_legal(problem, stages));
  for (Dependence& dependence : problem.dependences) {
    dependence.distance = retiming::retimed_distance(dependence, stages);
  }
  return problem;
}

/// Each operation's place in the kernel. At an II that no schedule fills, nothing wraps round, so
/// modulo scheduling is list scheduling that can also back out of a circuit of distance 0.
/// The longest path to the end comes first, where each operation's own end is `tails` after it.
std::optional<Schedule> list_schedule(const Task& task, const graph::Digraph& retimed_graph,
                                      const graph::Digraph& kernel_graph, std::vector<Time> tails) {
  graph::PathFinder finder(retimed_graph);
  finder.raise(tails, task.incumbent.ii_lower_bound(), graph::Direction::backward);
  task.budget.spend(finder.take_work());
  const ims::Guide guide{.releases = std::vector<Time>(tails.size()),
                         .urgency = std::move(tails),
                         .placements_per_operation = 32};
  return ims::place_operations(task.problem, kernel_graph, model::max_time, guide, task.budget);
}

/// The longest time from a resource's first use to the end of its last.
Time busiest_span(const Problem& problem, const std::vector<Time>& places) {
  std::vector<Time> begins(problem.resources.size(), infinity);
  std::vector<Time> ends(problem.resources.size(), 0);
  Time span = 1;
  for (int op = 0; op < count(places); ++op) {
    for (const Use& use : problem.operations[op].uses) {
      begins[use.resource] = std::min(begins[use.resource], places[op] + use.offset);
      ends[use.resource] = std::max(ends[use.resource], places[op] + use.offset + use.cycles);
      span = std::max(span, ends[use.resource] - begins[use.resource]);
    }
  }
  return span;
}

/// Three IIs at which the kernel can repeat, rising. The first leaves the dependences that are on
/// no circuit to further stages; the second needs none; the third also holds the whole kernel.
std::vector<Time> kernel_periods(const Task& task, const retiming::Sweep& sweep,
                                 const std::vector<Time>& places) {
  Time circuits = std::max(busiest_span(task.problem, places), task.incumbent.ii_lower_bound());
  Time all = circuits;
  for (const Dependence& dependence : sweep.problem().dependences) {
    if (const std::int64_t distance = dependence.distance; distance > 0) {
      const Time overhang = places[dependence.from] + dependence.latency - places[dependence.to];
      all = std::max(all, ceil_div(overhang, distance));
      if (sweep.share_circuit(dependence.from, dependence.to)) {
        circuits = std::max(circuits, ceil_div(overhang, distance));
      }
    }
  }
  return {circuits, all, std::max(all, std::ranges::max(places) + 1)};
}

graph::Digraph within_kernel(const Problem& retimed_problem) {
  std::vector<Dependence> dependences = retimed_problem.dependences;
  std::erase_if(dependences, [](const Dependence& arc) { return arc.distance > 0; });
  return {count(retimed_problem.operations), dependences};
}

/// A small loop gets further passes with random tails, until one meets the lower bound.
std::optional<Schedule> best_kernel(const Task& task, const retiming::Sweep& sweep) {
  const int size = sweep.graph().size();
  const int passes = std::clamp(4000 / size, 1, 32);
  const graph::Digraph kernel_graph = within_kernel(sweep.problem());

  const Time least_ii = task.incumbent.ii_lower_bound();
  Random random(task.options.seed);
  std::vector<Time> tails = durations(task.problem);
  std::optional<Schedule> best;
  for (int pass = 0; pass < passes && !(best && best->ii == least_ii); ++pass) {
    if (std::optional<Schedule> kernel = list_schedule(task, sweep.graph(), kernel_graph, tails)) {
      kernel->ii = kernel_periods(task, sweep, kernel->starts).front();
      if (!best || kernel->ii < best->ii) {
        best = std::move(kernel);
      }
    }
    std::ranges::generate(tails, [&] { return random.between(0, least_ii / 2); });
  }
  return best;
}

}  // namespace

void schedule_kernel(const Task& task, const retiming::Stages& stages) {
  task.budget.monitor().begin("list scheduling");
  const Problem problem = retimed(task.problem, stages);
  const retiming::Sweep sweep(problem);
  std::optional<Schedule> kernel = best_kernel(task, sweep);
  if (!kernel) {
    return;
  }
  Time tried = 0;
  for (const Time ii : kernel_periods(task, sweep, kernel->starts)) {
    const Time most = std::min(task.incumbent.ii(), problem.limits.max_ii.value_or(infinity));
    if (std::exchange(tried, ii) < ii && ii <= most) {
      kernel->ii = ii;
      const bool improved = offer_compacted(task, *kernel);
      task.budget.monitor().tried(ii, improved ? "a schedule" : "no better schedule");
    }
  }
}

retiming::Stages retime_and_schedule(const Task& task) {
  std::int64_t max_stages = task.problem.limits.max_stages.value_or(infinity);
  while (true) {
    task.budget.monitor().begin("retiming");
    Budget half = task.budget.part(task.budget.ticks_left() / 2);
    retiming::Stages stages =
        retiming::retime(task.problem, task.options.retiming, max_stages, half);
    schedule_kernel(task, stages);
    // No retiming knows of the length limit, but fewer stages make a shorter schedule.
    max_stages = (std::ranges::max(stages) + 1) / 2;
    if (task.incumbent.schedule() || !task.problem.limits.max_length || max_stages == 0 ||
        task.budget.exhausted()) {
      return stages;
    }
  }
}

void try_packing_bound(const Task& task, std::int64_t ticks) {
  if (task.incumbent.ii_is_open()) {
    task.budget.monitor().begin("packing");
    Budget part = task.budget.part(ticks);
    if (std::optional<Certificate> packing = bounds::packing_bound(task.problem, part)) {
      task.incumbent.certify(std::move(*packing));
    }
  }
}

void run_published_dsp(const Task& task) {
  const retiming::Stages stages = retiming::retime(task);
  task.budget.monitor().begin("list scheduling");
  const Problem problem = retimed(task.problem, stages);
  const retiming::Sweep sweep(problem);
  std::optional<Schedule> schedule =
      list_schedule(task, sweep.graph(), within_kernel(problem), durations(problem));
  if (!schedule) {
    return;
  }
  std::vector<Time>& starts = schedule->starts;
  Time ii = kernel_periods(task, sweep, starts)[1];
  for (int op = 0; op < count(starts); ++op) {
    ii = std::max(ii, starts[op] + std::min<Time>(problem.operations[op].duration, 1));
  }
  for (int op = 0; op < count(starts); ++op) {
    starts[op] += saturating_product(stages[op], ii);
  }
  schedule->ii = ii;
  const bool taken = std::ranges::max(starts) <= model::max_time && task.incumbent.offer(*schedule);
  task.budget.monitor().tried(ii, taken ? "a schedule" : "a schedule outside the limits");
}

void run_dsp(const Task& task) {
  retime_and_schedule(task);
  try_packing_bound(task, 5 * Budget::ticks_per_effort);
}

}  // namespace loopfold::decomposition
