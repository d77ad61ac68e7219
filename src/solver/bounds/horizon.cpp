#include "solver/bounds/horizon.hpp"

#include <algorithm>

#include "solver/core/arithmetic.hpp"
#include "solver/core/tuning.hpp"
#include "solver/graph/components.hpp"
#include "solver/graph/path_finder.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::bounds {
namespace {

Time table_span(const std::vector<Use>& uses) {
  Time span = 0;
  for (const Use& use : uses) {
    span = std::max(span, use.offset + use.cycles);
  }
  return span;
}

// How far apart the circuits through one member let two starts of a component lie.
Time circuit_span(graph::PathFinder& finder, const std::vector<int>& members, Time ii) {
  const std::vector<Time> after = finder.from(members.front(), ii);
  const std::vector<Time> before = finder.from(members.front(), ii, graph::Direction::backward);
  Time earliest = 0;
  Time latest = 0;
  for (const int member : members) {
    earliest = std::min(earliest, after[member]);
    latest = std::max(latest, -before[member]);
  }
  return latest - earliest;
}

}  // namespace

// Each operation claims the slots from its start to the end of its table, latencies, hazards
// and writes. A larger II leaves a slot unclaimed, and cutting it out of every stage breaks no
// rule.
Time last_useful_ii(const NormalForm& form, const Problem& stated) {
  const Problem& problem = form.problem;
  // Only as dependences does a clock keep its cycles of slack.
  if (!form.features.are(model::supported::by_slot_cutting) || problem.clock_period) {
    return problem.limits.max_ii.value_or(model::max_time);
  }
  std::vector<Time> reach(problem.operations.size(), 1);
  for (const LiveValue& value : form.values) {
    reach[value.writer] = std::max(reach[value.writer], value.offset + 1);
  }
  for (const Dependence& dependence : problem.dependences) {
    reach[dependence.from] = std::max(reach[dependence.from], dependence.latency);
  }
  for (const Dependence& dependence : stated.dependences) {
    reach[dependence.from] = std::max(
        {reach[dependence.from], dependence.latency, dependence.forwarded_at.value_or(0) + 1});
  }
  for (const Hazard& hazard : problem.hazards) {
    const Time gap = std::ranges::max(hazard.followed_by, {}, &Follower::max_gap).max_gap;
    for (const int op : hazard.operations) {
      reach[op] = std::max(reach[op], gap + 1);
    }
  }
  // A slot bound claims the slots between it and the end of the kernel that it counts from.
  Time at_start = 0;
  Time at_end = 0;
  for (const Operation& operation : problem.operations) {
    at_start = std::max(at_start, operation.min_slot.value_or(0));
    at_end = std::max(at_end, -operation.max_slot.value_or(-1) - 1);
  }
  Time total = at_start + at_end;
  for (int op = 0; op < count(reach); ++op) {
    reach[op] = std::max(reach[op], table_span(problem.operations[op].uses));
    for (const std::vector<Use>& alternative : problem.operations[op].alternatives) {
      reach[op] = std::max(reach[op], table_span(alternative));
    }
    total += reach[op];
  }
  return std::min(std::max(total, problem.limits.min_ii.value_or(1)),
                  problem.limits.max_ii.value_or(infinity));
}

// Keep the slots of a best schedule and start everything as early as it can. Each start then ends
// a simple path, on which every step costs its lag and less than one II of waiting for the slot.
Time last_useful_start(const Problem& problem, Time ii) {
  std::int64_t work = 0;
  const graph::Digraph graph(problem);
  const graph::Components components = graph::strong_components(graph);
  graph::PathFinder finder(graph);
  std::vector<Time> entry(components.members.size(), ii - 1);
  Wide whole_path = -(ii - 1);
  Time last = 0;
  for (int component = 0; component < count(entry); ++component) {
    const std::vector<int>& members = components.members[component];
    Wide path = 0;
    for (const int member : members) {
      Time longest = 0;
      for (const graph::Arc& arc : graph.out(member)) {
        longest = std::max(longest, arc.lag(ii));
      }
      path += longest + ii - 1;
    }
    whole_path += path;
    Time span = count(members) == 1 ? 0 : saturate(path);
    if (span > 0 && work < tuning::most_horizon_ticks &&
        (count(entry) <= tuning::few_components || count(members) > tuning::few_components)) {
      span = std::min(span, circuit_span(finder, members, ii));
      work += finder.take_work();
    }
    const Time latest = count(entry) == 1 ? span : saturate(Wide{entry[component]} + span);
    last = std::max(last, latest);
    for (const int member : members) {
      for (const graph::Arc& arc : graph.out(member)) {
        Time& next = entry[components.of[arc.node]];
        next = std::max(next, saturate(Wide{latest} + arc.lag(ii) + ii - 1));
      }
    }
  }
  last = std::min({last, saturate(whole_path), problem.limits.max_length.value_or(infinity)});
  if (problem.limits.max_stages) {
    last = std::min(last, saturating_product(*problem.limits.max_stages, ii) - 1);
  }
  return std::max<Time>(last, 0);
}

// Repeating a slot as an empty one turns a schedule into one for the next II. That would stretch
// tables, maximum time lags and the length, for instance.
bool feasibility_is_monotone(const NormalForm& form) {
  return form.features.are(model::supported::by_slot_insertion);
}

}  // namespace loopfold::bounds
