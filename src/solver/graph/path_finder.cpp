#include "solver/graph/path_finder.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "solver/core/tuning.hpp"

namespace loopfold::graph {

template <typename OnWake>
void PathFinder::scan(int node, std::vector<Time>& times, Time ii, Direction direction,
                      const OnWake& on_wake) {
  labels_[node].pending = false;
  const Time time = times[node];
  const std::int64_t distance = labels_[node].distance;
  for (const Arc& arc : graph_.arcs(node, direction)) {
    const Time reached = time + arc.lag(ii);
    if (reached > times[arc.node]) {
      times[arc.node] = reached;
      if (!labels_[arc.node].pending) {
        on_wake(arc.node);
      }
      labels_[arc.node] = {&arc, distance + arc.distance, node, -1, true};
    }
  }
  work_ += 1 + count(graph_.arcs(node, direction));
}

bool PathFinder::raise(std::vector<Time>& times, Time ii, Direction direction) {
  const int size = graph_.size();
  assert(count(times) == size);
  int pending = 0;
  for (int node = 0; node < size; ++node) {
    labels_[node] = {.pending = times[node] > -infinity};
    pending += labels_[node].pending ? 1 : 0;
  }
  for (int sweep = 0; pending > 0 && sweep < tuning::most_path_sweeps; ++sweep) {
    // Sweeps against the order serve only long chains of carried dependences.
    const bool along = (direction == Direction::forward) == (sweep % 4 != 3);
    for (int step = 0; step < size && pending > 0; ++step) {
      const int node = graph_.order()[along ? step : size - 1 - step];
      if (labels_[node].pending) {
        --pending;
        scan(node, times, ii, direction, [&](int) { ++pending; });
      }
    }
    work_ += size / 2;
    if (pending > 0 && sweep > 0 && find_circuit()) {
      return false;
    }
  }
  return pending == 0 || finish_in_passes(times, ii, direction);
}

bool PathFinder::finish_in_passes(std::vector<Time>& times, Time ii, Direction direction) {
  std::vector<int> woken = graph_.order();
  for (std::int64_t checked_at = work_; !woken.empty();) {
    const std::vector<int> rising = list_rising(woken, times, ii, direction);
    woken.clear();
    for (int index = count(rising) - 1; index >= 0; --index) {
      if (labels_[rising[index]].pending) {
        scan(rising[index], times, ii, direction, [&](int node) { woken.push_back(node); });
      }
    }
    // Looking for a circuit costs the whole graph, so it waits until the passes have cost as much,
    // or a time has outgrown every path.
    if (work_ - checked_at > graph_.size() ||
        std::ranges::any_of(woken, [&](int node) { return times[node] > infinity; })) {
      if (find_circuit()) {
        return false;
      }
      checked_at = work_;
    }
  }
  return true;
}

std::vector<int> PathFinder::list_rising(const std::vector<int>& roots,
                                         const std::vector<Time>& times, Time ii,
                                         Direction direction) {
  std::vector<int> rising;
  std::vector<std::pair<int, int>> stack;  // A node and its next arc.
  const auto visit = [&](int node) {
    if (!std::exchange(labels_[node].listed, true)) {
      stack.emplace_back(node, 0);
    }
  };
  for (const int root : roots) {
    if (labels_[root].pending) {
      visit(root);
    }
    while (!stack.empty()) {
      auto& [node, next_arc] = stack.back();
      const std::span<const Arc> arcs = graph_.arcs(node, direction);
      if (next_arc == count(arcs)) {
        rising.push_back(node);
        stack.pop_back();
      } else if (const Arc& arc = arcs[next_arc++]; times[node] + arc.lag(ii) >= times[arc.node]) {
        visit(arc.node);
      }
      ++work_;
    }
  }
  for (const int node : rising) {
    labels_[node].listed = false;
  }
  return rising;
}

bool PathFinder::find_circuit() {
  for (Label& label : labels_) {
    label.walk = -1;
  }
  on_circuit_ = -1;
  Time most = -infinity;
  for (int walk = 0; walk < graph_.size(); ++walk) {
    int node = walk;
    while (node >= 0 && labels_[node].walk < 0) {
      labels_[node].walk = walk;
      node = labels_[node].parent;
    }
    if (node < 0 || labels_[node].walk != walk) {
      continue;
    }
    Time latency = labels_[node].arc->latency;
    std::int64_t distance = labels_[node].arc->distance;
    for (int next = labels_[node].parent; next != node; next = labels_[next].parent) {
      latency += labels_[next].arc->latency;
      distance += labels_[next].arc->distance;
    }
    const Time needed = distance <= 0 ? infinity : ceil_div(latency, distance);
    if (needed > most) {
      most = needed;
      on_circuit_ = node;
    }
  }
  work_ += graph_.size();
  return on_circuit_ >= 0;
}

std::vector<Time> PathFinder::from(int source, Time ii, Direction direction) {
  std::vector<Time> times(graph_.size(), -infinity);
  times[source] = 0;
  [[maybe_unused]] const bool consistent = raise(times, ii, direction);
  assert(consistent);
  return times;
}

std::vector<int> PathFinder::circuit() const {
  assert(on_circuit_ >= 0);
  std::vector<int> dependences{labels_[on_circuit_].arc->dependence};
  for (int node = labels_[on_circuit_].parent; node != on_circuit_; node = labels_[node].parent) {
    dependences.push_back(labels_[node].arc->dependence);
  }
  std::ranges::reverse(dependences);
  std::ranges::rotate(dependences, std::ranges::min_element(dependences));
  return dependences;
}

std::int64_t PathFinder::take_work() { return std::exchange(work_, 0); }

}  // namespace loopfold::graph
