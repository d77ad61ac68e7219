// Only chaining dependences of latency 0 pass an arrival on. Their strong components are found by
// Kosaraju's two searches, which yield them in topological order. Inside a component, either some
// delay is positive and the arrivals grow without end, or all its arrivals are the same.
#include "solver/verify/arrivals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <utility>

#include "solver/model/delays.hpp"
#include "solver/model/exact.hpp"

namespace loopfold::model {
namespace {

using Neighbours = std::vector<std::vector<int>>;

/// Appends the operations that `root` reaches and that are not yet seen, each after its successors.
void append_reached(int root, const Neighbours& neighbours, std::vector<bool>& seen,
                    std::vector<int>& finished) {
  if (seen[root]) {
    return;
  }
  seen[root] = true;
  std::vector<std::pair<int, std::size_t>> path = {{root, 0}};
  while (!path.empty()) {
    auto& [op, next] = path.back();
    if (next == neighbours[op].size()) {
      finished.push_back(op);
      path.pop_back();
    } else if (const int other = neighbours[op][next++]; !seen[other]) {
      seen[other] = true;
      path.emplace_back(other, 0);
    }
  }
}

}  // namespace

bool chains(const Dependence& dependence, const Schedule& schedule) {
  return dependence.kind == DependenceKind::data && dependence.distance == 0 &&
         schedule.starts[dependence.to] ==
             Exact{schedule.starts[dependence.from]} + dependence.latency;
}

std::vector<Arrival> arrivals(const Problem& problem, const Schedule& schedule) {
  const int size = static_cast<int>(problem.operations.size());
  std::vector<Arrival> found(size);
  const auto delay_of = [&](int op) { return thousandths(problem.operations[op].delay_out); };
  const auto raise = [](Arrival& arrival, std::int64_t time, int from) {
    if (time > arrival.thousandths) {
      arrival = {time, from};
    }
  };
  Neighbours after(size);
  Neighbours before(size);
  for (const Dependence& one : problem.dependences) {
    if (!chains(one, schedule)) {
      continue;
    }
    if (one.latency == 0) {
      after[one.from].push_back(one.to);
      before[one.to].push_back(one.from);
    } else {
      raise(found[one.to], delay_of(one.from), one.from);
    }
  }
  std::vector<bool> seen(size);
  std::vector<int> order;
  for (int op = 0; op < size; ++op) {
    append_reached(op, after, seen, order);
  }
  seen.assign(size, false);
  std::vector<int> component;
  for (auto root = order.rbegin(); root != order.rend(); ++root) {
    component.clear();
    append_reached(*root, before, seen, component);
    Arrival latest;
    for (const int op : component) {
      raise(latest, found[op].thousandths, found[op].last_from);
    }
    for (const int op : component) {
      const bool is_circuit = component.size() > 1 || std::ranges::count(after[op], op) > 0;
      found[op] = {latest.thousandths, latest.last_from, is_circuit && delay_of(op) > 0,
                   static_cast<int>(root - order.rbegin())};
    }
    for (const int op : component) {
      for (const int next : after[op]) {
        if (!seen[next]) {
          raise(found[next], latest.thousandths + delay_of(op), op);
        }
      }
    }
  }
  return found;
}

void check_arrivals(const Problem& problem, const Schedule& schedule,
                    std::vector<std::string>& violations) {
  const std::vector<Arrival> found = arrivals(problem, schedule);
  const double period = *problem.clock_period;
  for (std::size_t op = 0; op < found.size(); ++op) {
    const Operation& operation = problem.operations[op];
    const Arrival& arrival = found[op];
    if (arrival.is_on_circuit) {
      violations.push_back(
          fmt::format("operation '{}' chains back into itself with a delay_out of {}, so it meets "
                      "no clock",
                      operation.name, operation.delay_out));
    } else if (arrival.thousandths + thousandths(operation.delay_in) > thousandths(period)) {
      const std::string wait = arrival.last_from < 0
                                   ? ""
                                   : fmt::format("its operand from '{}' arrives at {}, and ",
                                                 problem.operations[arrival.last_from].name,
                                                 from_thousandths(arrival.thousandths));
      violations.push_back(
          fmt::format("operation '{}' misses the clock period of {}: {}its delay_in is {}",
                      operation.name, period, wait, operation.delay_in));
    }
  }
}

}  // namespace loopfold::model
