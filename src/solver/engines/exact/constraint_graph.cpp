#include "solver/engines/exact/constraint_graph.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "solver/core/tuning.hpp"

namespace loopfold::exact {
namespace {

// Whether the subproblem leaves out a rule that allows this many stages.
bool leaves_out(const Subproblem& subproblem, std::int64_t stages) {
  return subproblem.relaxed && subproblem.objective == Objective::none &&
         stages > tuning::loose_stages;
}

void add_frame(const Problem& problem, const Subproblem& subproblem, ConstraintGraph& graph) {
  const auto heeded = [&](const std::optional<std::int64_t>& limit, Time per_stage) {
    return !limit || leaves_out(subproblem, *limit / per_stage) ? infinity : *limit;
  };
  const std::int64_t stages = heeded(problem.limits.max_stages, 1);
  Time length = heeded(problem.limits.max_length, subproblem.ii);
  if (subproblem.objective == Objective::length) {
    length = std::min(length, subproblem.target);
  }
  if (length == infinity && stages == infinity && subproblem.objective != Objective::weighted) {
    return;
  }
  for (int op = 0; op < count(problem.operations); ++op) {
    const Operation& operation = problem.operations[op];
    graph.arcs.push_back({graph.origin, op, 0});
    if (length < infinity) {
      graph.arcs.push_back({op, graph.end, operation.duration});
    }
    if (stages < infinity) {
      graph.arcs.push_back({op, graph.kernel, 1, stages});
    }
    if (subproblem.objective == Objective::weighted && operation.weight > 0) {
      graph.arcs.push_back({op, graph.kernel, -(subproblem.target / operation.weight)});
    }
  }
  if (length < infinity) {
    graph.arcs.push_back({graph.end, graph.origin, -length});
  }
}

void add_stage_rules(const Problem& problem, ConstraintGraph& graph) {
  for (int op = 0; op < count(problem.operations); ++op) {
    const Operation& operation = problem.operations[op];
    graph.arcs.push_back({graph.kernel, op, 0, -operation.min_stage.value_or(0)});
    if (operation.max_stage) {
      graph.arcs.push_back({op, graph.kernel, 1, *operation.max_stage + 1});
    }
  }
  for (const std::vector<int>& together : problem.same_stage) {
    if (count(together) > 1) {
      graph.stage_begins.push_back(graph.nodes++);
      for (const int op : together) {
        graph.arcs.push_back({graph.stage_begins.back(), op, 0});
        graph.arcs.push_back({op, graph.stage_begins.back(), 1, 1});
      }
    }
  }
}

// Whether a short path of dependences keeps one read from coming after another.
bool precedes(const graph::Digraph& graph, const Read& early, const Read& late) {
  std::vector<int> reached{early.op};
  for (int next = 0; next < count(reached); ++next) {
    if (reached[next] == late.op) {
      return early.distance <= late.distance;
    }
    const std::span<const graph::Arc> arcs = graph.out(reached[next]);
    for (const graph::Arc& arc : arcs.first(std::min(count(arcs), tuning::most_visited_readers))) {
      if (arc.latency >= 0 && arc.node == late.op &&
          early.distance + arc.distance <= late.distance) {
        return true;
      }
      if (arc.latency >= 0 && arc.distance == 0 && count(reached) < tuning::most_visited_readers &&
          std::ranges::count(reached, arc.node) == 0) {
        reached.push_back(arc.node);
      }
    }
  }
  return false;
}

// The read at which the value dies in every schedule, if one is easily seen.
const Read* final_read(const graph::Digraph& graph, const LiveValue& value) {
  if (count(value.reads) > tuning::most_compared_reads) {
    return nullptr;
  }
  const auto is_final = [&](const Read& late) {
    return late.latency >= value.offset + value.least_cycles &&
           std::ranges::all_of(value.reads, [&](const Read& early) {
             return &early == &late || precedes(graph, early, late);
           });
  };
  const auto found = std::ranges::find_if(value.reads, is_final);
  return found == value.reads.end() ? nullptr : &*found;
}

// Returns the node of its death.
int add_death(const Loop& loop, const LiveValue& value, int birth, ConstraintGraph& graph) {
  const Read* const last = final_read(loop.graph, value);
  if (last != nullptr && last->distance == 0 && last->op != value.writer) {
    return last->op;
  }
  const int death = graph.nodes++;
  graph.arcs.push_back({birth, death, value.least_cycles});
  for (const Read& read : value.reads) {
    graph.arcs.push_back({read.op, death, 0, -read.distance});
  }
  if (last != nullptr) {
    graph.arcs.push_back({death, last->op, 0, last->distance});
  }
  return death;
}

void add_lifetimes(const Loop& loop, const Subproblem& subproblem, ConstraintGraph& graph) {
  for (int index = 0; index < count(loop.values); ++index) {
    const LiveValue& value = loop.values[index];
    const std::int64_t limit = register_limit(loop.problem, value.file, subproblem);
    if (limit == infinity && subproblem.objective != Objective::lifetimes) {
      continue;
    }
    const int birth = value.offset == 0 ? value.writer : graph.nodes++;
    if (birth != value.writer) {
      graph.arcs.push_back({value.writer, birth, value.offset});
      graph.arcs.push_back({birth, value.writer, -value.offset});
    }
    const int death = add_death(loop, value, birth, graph);
    graph.lifetimes.push_back({birth, death, value.file, value.size, index});
    // A named register holds one copy of a value.
    if (const std::int64_t copies =
            loop.webs.of(index) >= 0 ? std::min<std::int64_t>(limit, 1) : limit;
        copies < infinity) {
      graph.arcs.push_back({death, birth, 0, copies / value.size});
    }
    if (subproblem.objective == Objective::lifetimes) {
      graph.arcs.push_back({death, birth, -(subproblem.target / value.size)});
    }
  }
}

void add_stalls(const Problem& problem, const Subproblem& subproblem, ConstraintGraph& graph) {
  for (int index = 0; index < count(problem.dependences); ++index) {
    if (const Dependence& arc = problem.dependences[index]; can_stall(arc)) {
      const int resumption = graph.nodes++;
      const Time longest =
          std::min(arc.late->latency - arc.latency, subproblem.target / arc.late->percent);
      graph.stalls.push_back({index, resumption});
      graph.arcs.push_back({arc.to, resumption, 0});
      graph.arcs.push_back({arc.from, resumption, arc.late->latency, arc.distance});
      graph.arcs.push_back({resumption, arc.to, -longest});
    }
  }
}

}  // namespace

std::int64_t register_limit(const Problem& problem, int file, const Subproblem& subproblem) {
  const std::int64_t capacity =
      subproblem.relaxed ? infinity : problem.register_files[file].capacity.value_or(infinity);
  if (subproblem.objective != Objective::registers) {
    return capacity;
  }
  Wide left = subproblem.target;
  for (int other = 0; other < count(subproblem.floors); ++other) {
    left -= other == file ? 0 : subproblem.floors[other];
  }
  return std::clamp(saturate(left), std::int64_t{0}, capacity);
}

std::optional<ConstraintGraph> make_constraint_graph(const Loop& loop,
                                                     const Subproblem& subproblem) {
  const Problem& problem = loop.problem;
  const int operations = count(problem.operations);
  ConstraintGraph graph{operations, operations + 1, operations, operations + 2};
  graph.arcs.reserve(problem.dependences.size() + 2 * problem.operations.size() + 1);
  std::ranges::copy_if(
      problem.dependences, std::back_inserter(graph.arcs),
      [&](const Dependence& arc) { return !leaves_out(subproblem, arc.distance); });
  if (loop.features.has_stage_rules()) {
    graph.kernel = graph.nodes++;
    add_stage_rules(problem, graph);
  }
  add_frame(problem, subproblem, graph);
  add_lifetimes(loop, subproblem, graph);
  if (subproblem.objective == Objective::stalls) {
    add_stalls(problem, subproblem, graph);
  }
  Wide forward = Wide{subproblem.ii} * graph.nodes;
  for (const Dependence& arc : graph.arcs) {
    forward += std::max<Time>(lag(arc, subproblem.ii), 0);
  }
  return forward < infinity / 64 ? std::optional(std::move(graph)) : std::nullopt;
}

}  // namespace loopfold::exact
