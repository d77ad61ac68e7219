#include "solver/graph/max_closure.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>

namespace loopfold::graph {

MaxClosure::MaxClosure(int nodes, const std::vector<std::pair<int, int>>& arcs)
    : first_edges_(nodes + 1), edges_(2 * arcs.size()), gains_(nodes), excess_(nodes) {
  for (const auto& [from, to] : arcs) {
    ++first_edges_[from];
    ++first_edges_[to];
  }
  std::partial_sum(first_edges_.begin(), first_edges_.end(), first_edges_.begin());
  for (const auto& [from, to] : arcs) {
    const int forward = --first_edges_[from];
    const int backward = --first_edges_[to];
    edges_[forward] = {Wide{infinity} * infinity, to, backward};
    edges_[backward] = {0, from, forward};
  }
}

bool MaxClosure::solve(Budget& budget) {
  const std::int64_t round = count(edges_) + size();
  for (measure_heights(); !active_.empty(); measure_heights()) {
    work_ = 0;
    // Discharging appends to the list. Exact heights are worth as much work as they cost.
    for (std::size_t next = 0; next < active_.size() && work_ < round; ++next) {
      discharge(active_[next]);
    }
    if (!budget.spend(2 * (round + work_))) {
      return false;
    }
  }
  budget.spend(2 * round);
  return true;
}

// Also lists the nodes whose excess can still reach a deficit, farthest first.
void MaxClosure::measure_heights() {
  heights_.assign(size(), size());
  active_.clear();
  for (int node = 0; node < size(); ++node) {
    if (excess_[node] < 0) {
      heights_[node] = 0;
      active_.push_back(node);
    }
  }
  for (std::size_t next = 0; next < active_.size(); ++next) {
    const int node = active_[next];
    for (int index = first_edges_[node]; index < first_edges_[node + 1]; ++index) {
      const Edge& edge = edges_[index];
      if (heights_[edge.to] == size() && edges_[edge.reverse].residual > 0) {
        heights_[edge.to] = heights_[node] + 1;
        active_.push_back(edge.to);
      }
    }
  }
  std::erase_if(active_, [&](int node) { return excess_[node] <= 0; });
  std::ranges::reverse(active_);
}

void MaxClosure::discharge(int node) {
  while (excess_[node] > 0 && heights_[node] < size()) {
    int lowest = size() - 1;
    for (int index = first_edges_[node]; index < first_edges_[node + 1]; ++index) {
      ++work_;
      Edge& edge = edges_[index];
      if (edge.residual == 0) {
        continue;
      }
      if (heights_[edge.to] >= heights_[node]) {
        lowest = std::min(lowest, heights_[edge.to]);
        continue;
      }
      const auto amount = static_cast<std::int64_t>(std::min<Wide>(excess_[node], edge.residual));
      assert(amount > 0);
      if (excess_[edge.to] <= 0 && excess_[edge.to] + amount > 0) {
        active_.push_back(edge.to);
      }
      edge.residual -= amount;
      edges_[edge.reverse].residual += amount;
      excess_[edge.to] += amount;
      excess_[node] -= amount;
      if (excess_[node] == 0) {
        return;
      }
    }
    heights_[node] = lowest + 1;
  }
}

}  // namespace loopfold::graph
