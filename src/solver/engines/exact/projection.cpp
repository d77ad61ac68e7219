#include "solver/engines/exact/projection.hpp"

#include <algorithm>
#include <utility>

#include "solver/bounds/horizon.hpp"
#include "solver/core/metrics.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::exact {
namespace {

// Leaves room to add up several distances.
constexpr Time farthest = infinity / 16;

// If a best schedule exists, one has no two starts further apart. Where starting everything early
// may not be best: a gap between consecutive starts can be closed by one II if it exceeds the II
// plus every lag and write, no value is read back across it, and it lies beyond every `min_stage`.
Time widest_useful_spread(const Loop& loop, const DistanceMatrix& matrix) {
  const Problem& problem = loop.problem;
  const Time ii = matrix.subproblem.ii;
  if (matrix.lifetimes.empty() && matrix.subproblem.objective != Objective::stalls &&
      loop.features.are(model::supported::by_earliest_starts)) {
    return bounds::last_useful_start(problem, ii);
  }
  Time widest_lag = 0;
  for (const Dependence& dependence : problem.dependences) {
    widest_lag = std::max(widest_lag,
                          can_stall(dependence) ? late_lag(dependence, ii) : lag(dependence, ii));
    if (dependence.kind == DependenceKind::data) {
      widest_lag =
          std::max({widest_lag, -lag(dependence, ii), saturating_product(dependence.distance, ii)});
    }
  }
  for (const LiveValue& value : loop.values) {
    widest_lag = std::max(widest_lag, value.offset + value.least_cycles);
  }
  Wide spread = Wide{count(problem.operations)} * (widest_lag + ii);
  if (loop.features.has_stage_rules()) {
    const auto first_stage = [](const Operation& operation) {
      return operation.min_stage.value_or(0);
    };
    spread +=
        Wide{first_stage(*std::ranges::max_element(problem.operations, {}, first_stage)) + 2} * ii;
  }
  return saturate(spread);
}

}  // namespace

Projection::Projection(const Loop& loop, const Workload& workload, const Subproblem& subproblem,
                       bool parametric, Budget& budget)
    : loop_(loop), problem_(loop.problem), workload_(workload) {
  matrix_.subproblem = subproblem;
  std::optional<ConstraintGraph> constraints = make_constraint_graph(loop, subproblem);
  if (!constraints) {
    return;
  }
  graph_ = std::move(*constraints);
  holds_below_ =
      std::ranges::all_of(graph_.arcs, [](const Dependence& arc) { return arc.distance >= 0; });
  inner_.emplace(graph_.nodes, graph_.arcs);
  components_ = graph::strong_components(*inner_);
  for (const Dependence& arc : graph_.arcs) {
    (components_.of[arc.from] == components_.of[arc.to] ? inner_arcs_ : crossing_arcs_)
        .push_back(arc);
  }
  if (!crossing_arcs_.empty()) {
    inner_.emplace(graph_.nodes, inner_arcs_);
  }
  budget.spend(20 * std::int64_t{graph_.nodes + count(graph_.arcs)});
  graph::PathFinder finder(*inner_);
  if (has_positive_circuit(finder)) {
    state_ = State::refuted;
    return;
  }
  choose_nodes();
  if (count(kept_) > tuning::most_nodes) {
    return;
  }
  matrix_.least = Distances(count(kept_), 0);
  matrix_.slope = Distances(parametric ? count(kept_) : 0, 0);
  if (measure_paths(finder, budget)) {
    state_ = State::open;
    anchor_components(budget);
  }
}

bool Projection::has_positive_circuit(graph::PathFinder& finder) {
  if (std::vector<Time> times(graph_.nodes); finder.raise(times, matrix_.subproblem.ii)) {
    return false;
  }
  Wide latency = 0;
  Wide distance = 0;
  for (const int arc : finder.circuit()) {
    latency += inner_arcs_[arc].latency;
    distance += inner_arcs_[arc].distance;
  }
  refuted_until_ = distance <= 0 ? infinity : saturate((latency - 1) / distance);
  return true;
}

void Projection::choose_nodes() {
  std::vector<int> numbers(graph_.nodes, -1);
  const auto keep = [&](int node) {
    if (numbers[node] < 0) {
      numbers[node] = count(kept_);
      kept_.push_back(node);
    }
    return numbers[node];
  };
  const Objective objective = matrix_.subproblem.objective;
  std::ranges::for_each(workload_.operation_of, keep);
  for (const Lifetime& lifetime : graph_.lifetimes) {
    const int birth = keep(lifetime.birth);
    matrix_.lifetimes.push_back(
        {birth, keep(lifetime.death), lifetime.file, lifetime.size, lifetime.value});
  }
  matrix_.webs = matrix_.subproblem.assigns ? &loop_.webs : nullptr;
  for (const int begin : graph_.stage_begins) {
    matrix_.kernel = keep(graph_.kernel);
    matrix_.stage_begins.push_back(keep(begin));
  }
  for (const auto& [dependence, resumption] : graph_.stalls) {
    keep(problem_.dependences[dependence].to);
    keep(resumption);
  }
  for (int op = 0; objective == Objective::weighted && op < graph_.origin; ++op) {
    if (problem_.operations[op].weight > 0) {
      keep(op);
    }
  }
  const int counted_from = objective == Objective::length ? graph_.origin : graph_.kernel;
  const bool is_counted = objective == Objective::length || objective == Objective::weighted;
  matrix_.zero = is_counted || kept_.empty() ? keep(counted_from) : -1;
  matrix_.end = objective == Objective::length ? keep(graph_.end) : -1;
  for (const int node : kept_) {
    const bool weighs = objective == Objective::weighted && node < graph_.origin;
    matrix_.weights.push_back(weighs ? problem_.operations[node].weight : 0);
  }
  for (const auto& [dependence, resumption] : graph_.stalls) {
    const Dependence& arc = problem_.dependences[dependence];
    matrix_.weights[numbers[arc.to]] -= arc.late->percent;
    matrix_.weights[numbers[resumption]] += arc.late->percent;
  }
  for (int file = 0; file < count(problem_.register_files); ++file) {
    matrix_.register_limits.push_back(register_limit(problem_, file, matrix_.subproblem));
  }
}

bool Projection::measure_paths(graph::PathFinder& finder, Budget& budget) {
  for (int from = 0; from < count(kept_); ++from) {
    const int component = components_.of[kept_[from]];
    if (count(components_.members[component]) == 1) {
      continue;
    }
    const std::vector<Time> paths = finder.from(kept_[from], matrix_.subproblem.ii);
    for (int to = 0; to < count(kept_); ++to) {
      if (components_.of[kept_[to]] != component) {
        continue;
      }
      // A parametric matrix cannot narrow its windows, so it must hold them as they are.
      if (matrix_.parametric() && paths[kept_[to]] < -farthest) {
        return false;
      }
      matrix_.least(from, to) = std::max(paths[kept_[to]], -farthest);
      if (matrix_.parametric()) {
        matrix_.slope(from, to) = finder.distance_to(kept_[to]);
      }
    }
    if (!budget.spend(finder.take_work())) {
      return false;
    }
  }
  return true;
}

// Per component, the node that leaves the others the least room, or the origin.
std::vector<int> Projection::choose_anchors() const {
  std::vector<int> best(components_.members.size(), -1);
  std::vector<Wide> room(kept_.size());
  for (int node = 0; node < count(kept_); ++node) {
    for (int other = 0; other < count(kept_); ++other) {
      room[node] -= matrix_.least(node, other) + matrix_.least(other, node);
    }
    room[node] = node == matrix_.zero ? -1 : room[node];
    int& anchor = best[components_.of[kept_[node]]];
    anchor = anchor < 0 || room[node] < room[anchor] ? node : anchor;
  }
  std::vector<int> anchors;
  for (const int node : kept_) {
    anchors.push_back(best[components_.of[node]]);
  }
  return anchors;
}

// The kernel can be rotated, which puts one anchor at time 0, and each other component can be
// shifted until its anchor lies in the first stage.
void Projection::anchor_components(Budget& budget) {
  anchor_ = choose_anchors();
  if (matrix_.zero < 0) {
    std::vector<int> sizes(kept_.size());
    for (const int anchor : anchor_) {
      ++sizes[anchor];
    }
    matrix_.zero = static_cast<int>(std::ranges::max_element(sizes) - sizes.begin());
  }
  Distances& least = matrix_.least;
  Distances& slope = matrix_.slope;
  for (int from = 0; from < count(kept_); ++from) {
    const int exit = anchor_[from];
    const int floats = exit == matrix_.zero ? 0 : 1;
    for (int to = 0; to < count(kept_); ++to) {
      if (anchor_[to] != exit) {
        least(from, to) =
            least(from, exit) - floats * (matrix_.subproblem.ii - 1) + least(anchor_[to], to);
      }
      if (anchor_[to] != exit && matrix_.parametric()) {
        slope(from, to) = slope(from, exit) + floats + slope(anchor_[to], to);
      }
    }
  }
  budget.spend(std::int64_t{count(kept_)} * count(kept_));
  if (!matrix_.parametric() && has_wide_windows()) {
    holds_below_ = false;
    narrow_wide_windows(budget);
  }
}

Time Projection::widest_window() const {
  Time widest = 0;
  for (int node = 0; node < matrix_.size(); ++node) {
    widest = std::max(widest, matrix_.latest(node) - matrix_.earliest(node));
  }
  return widest;
}

bool Projection::has_wide_windows() const {
  return widest_window() / tuning::wide_window_stages > matrix_.subproblem.ii ||
         widest_window() >= farthest / 2;
}

// A loose limit or a long distance makes windows far wider than any best schedule needs.
void Projection::narrow_wide_windows(Budget& budget) {
  Time spread = matrix_.subproblem.is_extended ? farthest : widest_useful_spread(loop_, matrix_);
  for (const Operation& operation : problem_.operations) {
    spread = matrix_.end < 0 ? spread : std::max(spread, operation.duration);
  }
  // Doubled for the deaths and the end, which lie beyond the last start.
  spread *= 2;
  if (spread > farthest / 4) {
    state_ = widest_window() < farthest / 2 ? State::open : State::too_large;
    return;
  }
  std::vector<Time> least(kept_.size());
  for (int anchor = 0; anchor < count(kept_) && state_ == State::open; ++anchor) {
    if (anchor_[anchor] != anchor || std::ranges::count(anchor_, anchor) == 1) {
      continue;
    }
    std::ranges::transform(anchor_, least.begin(),
                           [&](int other) { return other == anchor ? -spread : -infinity; });
    if (!matrix_.least.require_from(anchor, least) || !matrix_.least.require_to(least, anchor)) {
      state_ = State::refuted;
      refuted_until_ = matrix_.subproblem.ii;
    } else if (!budget.spend(std::int64_t{count(kept_)} * count(kept_))) {
      state_ = State::too_large;
    }
  }
}

Schedule Projection::complete(const Assignment& assignment) const {
  const Time ii = matrix_.subproblem.ii;
  std::vector<Time> times(graph_.nodes, -infinity);
  std::vector<char> seeded(components_.members.size());
  for (int node = 0; node < count(kept_); ++node) {
    times[kept_[node]] = assignment.times[node];
    seeded[components_.of[kept_[node]]] = 1;
  }
  // The others start as early as they may, but not needlessly far ahead of the nodes kept.
  std::vector<Time> latest = times;
  for (Time& time : latest) {
    time = time == -infinity ? time : -time;
  }
  graph::PathFinder finder(*inner_);
  finder.raise(latest, ii, graph::Direction::backward);
  Time first = std::ranges::min(assignment.times);
  for (const Time time : latest) {
    first = std::min(first, -time);
  }
  for (Time& time : times) {
    time = std::max(time, first);
  }
  finder.raise(times, ii);
  shift_components(times, seeded);

  times.resize(graph_.origin);
  Schedule schedule{ii, std::move(times), std::vector<int>(graph_.origin)};
  for (int task = 0; task < count(workload_.operation_of); ++task) {
    schedule.alternatives[workload_.operation_of[task]] = assignment.modes[task];
  }
  if (matrix_.webs != nullptr) {
    schedule.registers = loop_.webs.expand(assignment.registers);
  }
  return schedule;
}

void Projection::shift_components(std::vector<Time>& times, const std::vector<char>& seeded) const {
  if (crossing_arcs_.empty()) {
    return;
  }
  const Time ii = matrix_.subproblem.ii;
  const graph::Digraph crossing(graph_.nodes, crossing_arcs_);
  for (int component = 0; component < count(seeded); ++component) {
    Time shift = -infinity;
    for (const int member : components_.members[component]) {
      shift = std::max(shift, -times[member]);
      for (const graph::Arc& arc : crossing.in(member)) {
        shift = std::max(shift, times[arc.node] + arc.lag(ii) - times[member]);
      }
    }
    shift = seeded[component] != 0 ? ceil_div(shift, ii) * ii : shift;
    for (const int member : components_.members[component]) {
      times[member] += shift;
    }
  }
}

Assignment Projection::restrict(const Schedule& schedule) const {
  const Time ii = matrix_.subproblem.ii;
  std::vector<Time> times = schedule.starts;
  times.resize(graph_.nodes);
  times[graph_.origin] = graph_.origin == graph_.kernel ? 0 : std::ranges::min(schedule.starts);
  times[graph_.end] = times[graph_.origin] + schedule_length(problem_, schedule);
  for (const Lifetime& lifetime : graph_.lifetimes) {
    const LiveValue& value = loop_.values[lifetime.value];
    times[lifetime.birth] = value.birth(schedule);
    times[lifetime.death] = saturate(value.birth(schedule) + value.cycles(schedule));
  }
  auto begin = graph_.stage_begins.begin();
  for (const std::vector<int>& together : problem_.same_stage) {
    if (count(together) > 1) {
      times[*begin++] = schedule.starts[together.front()] / ii * ii;
    }
  }
  for (const auto& [dependence, resumption] : graph_.stalls) {
    const Dependence& arc = problem_.dependences[dependence];
    times[resumption] = std::max(times[arc.to], times[arc.from] + late_lag(arc, ii));
  }
  Assignment assignment;
  const Time zero = times[kept_[matrix_.zero]];
  for (int node = 0; node < count(kept_); ++node) {
    const Time stages = floor_div(times[kept_[anchor_[node]]] - zero, ii);
    assignment.times.push_back(times[kept_[node]] - zero - stages * ii);
  }
  for (const int op : workload_.operation_of) {
    assignment.modes.push_back(schedule.alternatives[op]);
  }
  if (matrix_.webs != nullptr) {
    assignment.registers = loop_.webs.collect(schedule);
  }
  return assignment;
}

}  // namespace loopfold::exact
