#include "thesis/retiming/fewest_edges.hpp"

#include <lemon/network_simplex.h>
#include <lemon/static_graph.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <compare>
#include <limits>
#include <utility>
#include <vector>

namespace loopfold::retiming {
namespace {

/// `stage[from] - stage[to] <= most`. A soft one may be broken, at a cost of 1 a stage.
struct Difference {
  int from = 0;
  int to = 0;
  std::int64_t most = 0;
  bool soft = false;

  auto operator<=>(const Difference&) const = default;
};

/// Stages, up to a shift, that break soft differences at the least cost.
std::optional<Stages> cheapest_stages(int nodes, std::vector<Difference> differences) {
  using Digraph = lemon::StaticDigraph;
  std::ranges::sort(differences);
  std::vector<std::pair<int, int>> arcs;
  arcs.reserve(differences.size());
  for (const Difference& difference : differences) {
    arcs.emplace_back(difference.from, difference.to);
  }
  Digraph digraph;
  digraph.build(nodes, arcs.begin(), arcs.end());
  Digraph::ArcMap<std::int64_t> costs(digraph);
  Digraph::ArcMap<std::int64_t> capacities(digraph);
  for (int arc = 0; arc < count(differences); ++arc) {
    costs[Digraph::arc(arc)] = differences[arc].most;
    capacities[Digraph::arc(arc)] =
        differences[arc].soft ? 1 : std::numeric_limits<std::int64_t>::max();
  }
  using Simplex = lemon::NetworkSimplex<Digraph, std::int64_t>;
  Simplex simplex(digraph);
  if (simplex.costMap(costs).upperMap(capacities).run() != Simplex::OPTIMAL) {
    return std::nullopt;
  }
  Stages stages(nodes);
  for (int node = 0; node < nodes; ++node) {
    stages[node] = -simplex.potential(Digraph::node(node));
  }
  return stages;
}

class EdgeMinimiser {
 public:
  /// Without a stage limit, a dependence on no circuit can always get a positive distance, and
  /// stays out of the circulation. A limit ties every stage to one more node.
  EdgeMinimiser(const Sweep& sweep, Time period, std::int64_t max_stages)
      : sweep_(sweep), problem_(sweep.problem()), period_(period), max_stages_(max_stages) {
    for (const Dependence& dependence : problem_.dependences) {
      if (is_in_circulation(dependence) && dependence.from != dependence.to) {
        differences_.push_back({dependence.from, dependence.to, dependence.distance});
        differences_.push_back({dependence.from, dependence.to, dependence.distance - 1, true});
      }
    }
    for (int op = 0; op < root() && max_stages < infinity; ++op) {
      differences_.push_back({root(), op, 0});
      differences_.push_back({op, root(), max_stages - 1});
    }
  }

  std::optional<Labels> run(Budget& budget) {
    while (pay_for_simplex(budget)) {
      const std::optional<Stages> stages = cheapest_stages(root() + 1, differences_);
      if (!stages) {
        break;
      }
      const Requirements same_distances{.least_distances = distances(*stages, infinity)};
      const Requirements same_edges{period_, max_stages_, distances(*stages, 1)};
      if (auto labels = least_labels(sweep_, same_edges, budget)) {
        return labels;
      }
      const auto too_slow = least_labels(sweep_, same_distances, budget);
      if (!too_slow || !break_long_paths(*too_slow, budget)) {
        break;
      }
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] int root() const { return count(problem_.operations); }

  /// The simplex cannot be interrupted, so its worst case is paid for in advance, and one of more
  /// than a few seconds is not begun. On a long circuit or chain each pivot walks the whole of it.
  bool pay_for_simplex(Budget& budget) const {
    constexpr std::int64_t most_ticks = 2000 * Budget::ticks_per_effort;
    const auto ticks_to_walk = [](std::int64_t nodes) { return 2 * nodes * nodes; };
    std::int64_t for_walks = 0;
    for (const std::vector<int>& members : sweep_.components().members) {
      for_walks += ticks_to_walk(count(members));
    }
    for_walks = max_stages_ < infinity ? ticks_to_walk(root()) : for_walks;
    const auto ticks_per_arc = static_cast<std::int64_t>(50 + 4 * std::sqrt(differences_.size()));
    const std::int64_t ticks = std::max(ticks_per_arc * count(differences_) + root(), for_walks);
    return ticks <= std::min(most_ticks, budget.ticks_left()) && budget.spend(ticks);
  }

  [[nodiscard]] bool is_in_circulation(const Dependence& dependence) const {
    return max_stages_ < infinity || sweep_.share_circuit(dependence.from, dependence.to);
  }

  [[nodiscard]] std::vector<std::int64_t> distances(const Stages& stages, std::int64_t most) const {
    std::vector<std::int64_t> list;
    list.reserve(problem_.dependences.size());
    for (const Dependence& dependence : problem_.dependences) {
      list.push_back(
          is_in_circulation(dependence) ? std::min(retimed_distance(dependence, stages), most) : 1);
    }
    return list;
  }

  /// For each late operation, asks for a distance on the shortest end of its path that is too long.
  bool break_long_paths(const Labels& labels, Budget& budget) {
    const int before = count(differences_);
    for (int last = 0; last < root(); ++last) {
      if (labels.arrivals[last] <= period_) {
        continue;
      }
      int first = last;
      while (labels.arrivals[last] - labels.arrivals[first] <= period_) {
        first = labels.previous[first];
        assert(first >= 0);  // A path starts with an arrival of 0.
        if (!budget.spend(1)) {
          return false;
        }
      }
      differences_.push_back({first, last, labels.stages[first] - labels.stages[last] - 1});
    }
    return count(differences_) > before;
  }

  const Sweep& sweep_;
  const Problem& problem_;
  Time period_;
  std::int64_t max_stages_;
  std::vector<Difference> differences_;
};

}  // namespace

std::optional<Labels> fewest_edges(const Sweep& sweep, Time period, std::int64_t max_stages,
                                   Budget& budget) {
  auto labels = EdgeMinimiser(sweep, period, infinity).run(budget);
  if (labels && std::ranges::max(labels->stages) >= max_stages) {
    return EdgeMinimiser(sweep, period, max_stages).run(budget);
  }
  return labels;
}

}  // namespace loopfold::retiming
