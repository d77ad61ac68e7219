#include "solver/bounds/objective.hpp"

#include <algorithm>
#include <numeric>

#include "solver/bounds/head_tail.hpp"
#include "solver/core/tuning.hpp"
#include "solver/core/values.hpp"
#include "solver/graph/loop.hpp"
#include "solver/graph/path_finder.hpp"

namespace loopfold::bounds {
namespace {

// A value lives at least as long as its longest latency, whatever the others do.
Wide shortest_life(const LiveValue& value, Time ii) {
  Wide cycles = value.least_cycles;
  for (const Read& read : value.reads) {
    cycles = std::max(
        cycles, (read.op == value.writer ? Wide{read.distance} * ii : read.latency) - value.offset);
  }
  return cycles;
}

// Per register file.
std::vector<Wide> separate_lifetimes(const Problem& problem, const ValueTable& values, Time ii) {
  std::vector<Wide> totals(problem.register_files.size());
  for (const LiveValue& value : values) {
    Wide& total = totals[value.file];
    total = std::min(total + value.size * shortest_life(value, ii), Wide{infinity} * ii);
  }
  return totals;
}

bool suits_a_flow(const Problem& problem) {
  return count(problem.dependences) + count(problem.operations) <= tuning::most_flow_arcs;
}

// In one register file, or in all.
std::optional<graph::CheapestTimes> shortest_lifetimes_of(const Problem& problem,
                                                          const ValueTable& values, Time ii,
                                                          std::optional<int> file) {
  if (!suits_a_flow(problem)) {
    return std::nullopt;
  }
  std::vector<std::int64_t> prices(problem.operations.size());
  std::vector<graph::Difference> constraints;
  for (const Dependence& arc : problem.dependences) {
    constraints.push_back({arc.from, arc.to, lag(arc, ii)});
  }
  // A death is counted back by the value's offset, so that the lifetime is its distance from the
  // start.
  for (const LiveValue& value : values) {
    if (value.file == file.value_or(value.file)) {
      const int death = count(prices);
      prices[value.writer] -= value.size;
      prices.push_back(value.size);
      constraints.push_back({value.writer, death, value.least_cycles});
      for (const Read& read : value.reads) {
        constraints.push_back(
            {read.op, death, saturating_product(read.distance, ii) - value.offset});
      }
    }
  }
  return graph::cheapest_times(prices, constraints);
}

std::int64_t lifetimes_bound(const Problem& problem, Time ii) {
  const ValueTable values(problem);
  if (const auto shortest = shortest_lifetimes_of(problem, values, ii, std::nullopt)) {
    return shortest->cost;
  }
  std::int64_t sum = 0;
  for (const Wide total : separate_lifetimes(problem, values, ii)) {
    sum = saturate(sum + total);
  }
  return sum;
}

}  // namespace

Time length_bound(const Problem& problem, const std::vector<Time>& heads,
                  const std::vector<Time>& tails) {
  Time length = std::ranges::max(tails);

  std::vector<int> first(problem.resources.size() + 1);
  for (const Operation& operation : problem.operations) {
    for (const Use& use : operation.uses) {
      first[use.resource] += use.amount > 0 ? 1 : 0;
    }
  }
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<Job> jobs(first.back());
  for (int op = 0; op < count(heads); ++op) {
    for (const auto& [resource, amount, offset, cycles] : problem.operations[op].uses) {
      if (amount > 0) {
        jobs[--first[resource]] = {heads[op] + offset, tails[op] - offset - cycles,
                                   amount * cycles};
      }
    }
  }
  HeadTailBound bound;
  for (int resource = 0; resource < count(problem.resources); ++resource) {
    const std::span own(jobs.begin() + first[resource], jobs.begin() + first[resource + 1]);
    if (count(own) > 1) {
      std::ranges::sort(own, {}, &Job::head);
      length = std::max(length, bound(own, problem.resources[resource].capacity));
    }
  }
  return length;
}

std::optional<graph::CheapestTimes> shortest_lifetimes(const Problem& problem, Time ii) {
  return shortest_lifetimes_of(problem, ValueTable(problem), ii, std::nullopt);
}

std::optional<graph::CheapestTimes> fewest_stalls(const Problem& problem, Time ii) {
  if (!suits_a_flow(problem)) {
    return std::nullopt;
  }
  std::vector<std::int64_t> prices(problem.operations.size());
  std::vector<graph::Difference> constraints;
  for (const Dependence& arc : problem.dependences) {
    constraints.push_back({arc.from, arc.to, lag(arc, ii)});
    if (can_stall(arc)) {
      const int resumption = count(prices);
      prices[arc.to] -= arc.late->percent;
      prices.push_back(arc.late->percent);
      constraints.push_back({arc.to, resumption, 0});
      constraints.push_back({arc.from, resumption, late_lag(arc, ii)});
    }
  }
  return graph::cheapest_times(prices, constraints);
}

std::int64_t ticks_for_shortest_lifetimes(const Problem& problem) {
  return tuning::flow_ticks_per_arc * (count(problem.dependences) + count(problem.operations));
}

// A file's peak is at least its average, and at least the copies of any one value.
std::vector<std::int64_t> least_max_live(const Problem& problem, Time ii) {
  const ValueTable values(problem);
  const std::vector<Wide> totals = separate_lifetimes(problem, values, ii);
  std::vector<std::int64_t> peaks(totals.size());
  for (int file = 0; file < count(peaks); ++file) {
    const auto shortest = file < tuning::most_files_with_flows
                              ? shortest_lifetimes_of(problem, values, ii, file)
                              : std::nullopt;
    const Wide total = std::max<Wide>(totals[file], shortest ? shortest->cost : 0);
    peaks[file] = saturate((total + ii - 1) / ii);
  }
  for (const LiveValue& value : values) {
    const Time copies = saturate((shortest_life(value, ii) + ii - 1) / ii);
    peaks[value.file] = std::max(peaks[value.file], saturating_product(value.size, copies));
  }
  return peaks;
}

std::int64_t objective_bound(const Problem& problem, const graph::Digraph& graph, Time ii,
                             Objective objective) {
  if (objective == Objective::none || objective == Objective::overlap) {
    return 0;
  }
  if (objective == Objective::stalls) {
    const auto fewest = fewest_stalls(problem, ii);
    return fewest ? fewest->cost : 0;
  }
  if (objective == Objective::lifetimes) {
    return lifetimes_bound(problem, ii);
  }
  if (objective == Objective::registers) {
    const std::vector<std::int64_t> peaks = least_max_live(problem, ii);
    return saturate(std::accumulate(peaks.begin(), peaks.end(), Wide{0}));
  }
  graph::PathFinder finder(graph);
  std::vector<Time> heads(graph.size());
  finder.raise(heads, ii);
  if (objective == Objective::length) {
    std::vector<Time> tails = durations(problem);
    finder.raise(tails, ii, graph::Direction::backward);
    return length_bound(problem, heads, tails);
  }
  Wide total = 0;
  for (int op = 0; op < graph.size(); ++op) {
    total += Wide{problem.operations[op].weight} * heads[op];
  }
  return saturate(total);
}

}  // namespace loopfold::bounds
