#include "graph/path_finder.hpp"

#include <algorithm>
#include <utility>

namespace loopfold::graph {

bool PathFinder::raise(std::vector<Time>& times, Time ii, Direction direction) {
  const int size = graph_.size();
  int pending = 0;
  for (int node = 0; node < size; ++node) {
    labels_[node] = {.pending = times[node] > -infinity};
    pending += labels_[node].pending ? 1 : 0;
  }
  for (int sweep = 0; pending > 0; ++sweep) {
    // Sweeps against the order serve only long chains of carried dependences.
    const bool along = (direction == Direction::forward) == (sweep % 4 != 3);
    for (int step = 0; step < size && pending > 0; ++step) {
      const int node = graph_.order()[along ? step : size - 1 - step];
      if (labels_[node].pending) {
        pending += scan(node, times, ii, direction) - 1;
      }
    }
    work_ += size / 2;
    if (pending > 0 && sweep > 0 && find_circuit()) {
      return false;
    }
  }
  return true;
}

int PathFinder::scan(int node, std::vector<Time>& times, Time ii, Direction direction) {
  labels_[node].pending = false;
  const Time time = times[node];
  const std::int64_t distance = labels_[node].distance;
  int woken = 0;
  for (const Arc& arc : graph_.arcs(node, direction)) {
    const Time reached = time + arc.lag(ii);
    if (reached > times[arc.node]) {
      times[arc.node] = reached;
      woken += labels_[arc.node].pending ? 0 : 1;
      labels_[arc.node] = {&arc, distance + arc.distance, node, -1, true};
    }
  }
  work_ += 1 + count(graph_.arcs(node, direction));
  return woken;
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
  raise(times, ii, direction);
  return times;
}

std::vector<int> PathFinder::circuit() const {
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
