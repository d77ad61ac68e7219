#include "thesis/lagrangian/timing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "loopfold/error.hpp"
#include "solver/graph/path_finder.hpp"
#include "thesis/ilp/model_spec.hpp"
#include "thesis/paths/paths.hpp"

namespace loopfold::lagrangian {
namespace {

void add_end(const Problem& problem, Timing& timing) {
  Network& network = timing.network;
  const int end = count(problem.operations);
  Time first = 0;
  Time last = 0;
  for (int op = 0; op < end; ++op) {
    const Time duration = problem.operations[op].duration;
    network.lags.push_back({op, end, duration});
    first = std::max(first, network.first[op] + duration);
    last = std::max(last, network.last[op] + duration);
  }
  network.first.push_back(first);
  network.last.push_back(last);
  timing.weights.push_back(1);
}

}  // namespace

std::optional<Timing> timing_at(const Problem& problem, Time ii, Objective objective) {
  auto earliest = graph::earliest_starts(problem, ii);
  if (!earliest) {
    return std::nullopt;
  }
  // The windows of the linear relaxation, so that the two have the same value.
  const ilp::ModelSpec whole = ilp::whole_model(problem, {}, ii);
  std::vector<Time> negated_latest;
  for (const ilp::Window& window : ilp::windows_within_limits(problem, whole)) {
    negated_latest.push_back(-std::min(window.latest, infinity - 1));
  }
  Timing timing{.ii = ii, .network = {.first = std::move(*earliest)}};
  for (const Operation& operation : problem.operations) {
    timing.weights.push_back(objective == Objective::weighted ? operation.weight : 0);
  }
  const graph::Digraph graph(problem);
  graph::PathFinder(graph).raise(negated_latest, ii, graph::Direction::backward);
  for (int op = 0; op < graph.size(); ++op) {
    timing.network.last.push_back(-negated_latest[op]);
    if (timing.network.last[op] < timing.network.first[op]) {
      return std::nullopt;
    }
  }
  for (const Dependence& dependence : problem.dependences) {
    if (dependence.from != dependence.to && lag(dependence, ii) > -infinity) {
      timing.network.lags.push_back({dependence.from, dependence.to, lag(dependence, ii)});
    }
  }
  if (objective == Objective::length) {
    add_end(problem, timing);
  }
  return timing;
}

Network trimmed(const Network& network, Time reach) {
  Network result = network;
  for (int op = 0; op < count(network.first); ++op) {
    result.last[op] = std::min(network.last[op], network.first[op] + reach);
  }
  return result;
}

void drop_implied_lags(Network& network) {
  constexpr Wide most_work = 80'000'000;
  const int size = count(network.first);
  if (Wide{size} * (Wide{size} * size + count(network.lags)) > most_work) {
    return;
  }
  std::vector<std::vector<Time>> paths(size, std::vector<Time>(size, -infinity));
  for (const Lag& lag : network.lags) {
    paths[lag.from][lag.to] = std::max(paths[lag.from][lag.to], lag.least);
  }
  for (int via = 0; via < size; ++via) {
    for (std::vector<Time>& row : paths) {
      for (int to = 0; to < size && row[via] > -infinity; ++to) {
        if (paths[via][to] > -infinity) {
          row[to] = std::max(row[to], row[via] + paths[via][to]);
        }
      }
    }
  }
  // Two operations at a fixed separation would each stand in for the other's lags.
  const auto is_loose = [&](int one, int other) {
    return one != other && paths[one][other] + paths[other][one] < 0;
  };
  std::erase_if(network.lags, [&](const Lag& lag) {
    bool implied = paths[lag.from][lag.to] > lag.least;
    for (int via = 0; via < size && !implied; ++via) {
      implied = is_loose(lag.from, via) && is_loose(via, lag.to) &&
                paths[lag.from][via] > -infinity && paths[via][lag.to] > -infinity &&
                paths[lag.from][via] + paths[via][lag.to] >= lag.least;
    }
    return implied;
  });
}

std::int64_t graph_size(const Problem& problem, const Timing& timing, Time reach) {
  const Wide rows = Wide{timing.ii} * std::max(count(problem.resources), 1);
  return saturate(rows + arc_count(trimmed(timing.network, reach)));
}

void require_small_graph(const Problem& problem, const Timing& timing, Time reach) {
  if (const std::int64_t size = graph_size(problem, timing, reach); size > most_arcs) {
    throw Error(fmt::format(
        "the Lagrangian graph at II {} would have {}{} arcs, above the limit of {}; use the method "
        "auto to solve, or packing for a bound",
        timing.ii, size == infinity ? "over " : "", size, most_arcs));
  }
}

}  // namespace loopfold::lagrangian
