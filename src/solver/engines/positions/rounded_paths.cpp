#include "solver/engines/positions/rounded_paths.hpp"

#include <algorithm>
#include <vector>

namespace loopfold::issue {
namespace {

Time earliest_after(const Order& order, const Dependence& arc, Time from) {
  const Time by_cycles = (from / order.width + arc.latency) * order.width;
  return arc.latency == 0 ? from + 1
                          : std::min(by_cycles, from + arc.forwarded_at.value_or(infinity));
}

// A schedule can be shifted by whole cycles until something starts in cycle 0, and then no
// position is below its longest path. So there is none if every path passes cycle 0.
bool paths_refute(const Order& order, Time ii, Budget& budget) {
  constexpr int most_sweeps = 4;
  std::vector<Time> positions(order.size());
  const graph::Digraph& graph = order.loop.graph;
  for (int sweep = 0; sweep < most_sweeps; ++sweep) {
    for (const int op : graph.order()) {
      Time& position = positions[op];
      for (const graph::Arc& arc : graph.in(op)) {
        const Time after =
            earliest_after(order, order.dependences[arc.dependence], positions[arc.node]);
        position = std::max(position, after - saturate(Wide{arc.distance} * ii * order.width));
      }
      while (!order.slots[op].has(position % order.width)) {
        ++position;
      }
    }
    budget.spend(8 * std::int64_t{graph.arc_count() + order.size()});
    if (std::ranges::min(positions) >= order.width) {
      return true;
    }
  }
  return false;
}

}  // namespace

// A lower II only lengthens the paths.
Time rounded_path_bound(const Order& order, Time least, Time most, Budget& budget) {
  for (Time step = 1; least < most && !budget.exhausted();) {
    const Time ii = least + std::min(step - 1, (most - least) / 2);
    if (paths_refute(order, ii, budget)) {
      least = ii + 1;
      step = std::min(2 * step, infinity);
    } else {
      most = ii;
    }
  }
  return least;
}

}  // namespace loopfold::issue
