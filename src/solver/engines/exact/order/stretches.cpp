#include "solver/engines/exact/order/stretches.hpp"

#include <utility>

#include "solver/core/tuning.hpp"

namespace loopfold::exact {

std::vector<Stretches> collect_stretches(const Workload& workload, const DistanceMatrix& matrix) {
  std::vector<Stretches> pools(workload.real_resources() + matrix.register_limits.size());
  const auto add = [&](int task, const std::vector<Use>& uses, int mode) {
    for (const auto& [resource, amount, offset, cycles] : uses) {
      if (resource < workload.real_resources()) {
        pools[resource].push_back({{task, offset}, {task, offset + cycles}, amount, mode});
      }
    }
  };
  for (int task = 0; task < count(workload.tasks.operations); ++task) {
    const Operation& operation = workload.tasks.operations[task];
    add(task, operation.uses, -1);
    for (int mode = 0; mode < count(operation.alternatives); ++mode) {
      add(task, operation.alternatives[mode], mode);
    }
  }
  for (const auto& [birth, death, file, size, value] : matrix.lifetimes) {
    if (matrix.register_limits[file] < infinity) {
      pools[workload.real_resources() + file].push_back({{birth, 0}, {death, 0}, size});
    }
  }
  return pools;
}

Separation separate(const Stretches& uses, std::int64_t capacity, const DistanceMatrix& matrix,
                    Quotients& quotients) {
  const Time ii = matrix.subproblem.ii;
  bool suffices = true;
  UnaryResource unary{{}, std::vector<search::View>(uses.size() * uses.size())};
  Time busy = 0;
  for (auto first = uses.begin(); first != uses.end(); ++first) {
    suffices = suffices && first->mode < 0 && first->amount <= capacity && first->cycles() <= ii;
    unary.intervals.push_back({first->begin, first->cycles()});
    busy += first->cycles();
    for (auto second = first + 1; second != uses.end(); ++second) {
      if (first->mode < 0 && second->mode < 0 && first->amount + second->amount > capacity) {
        unary.separators[(first - uses.begin()) * count(uses) + (second - uses.begin())] =
            quotients.keep_apart(first->begin, first->cycles(), second->begin, second->cycles());
      } else {
        suffices = false;
      }
    }
  }
  if (suffices && !matrix.parametric() && count(uses) >= tuning::least_disjunctive_uses &&
      busy <= ii && 100 * Wide{busy} > Wide{tuning::disjunctive_busy_percent} * ii &&
      ii < Disjunctive::max_number && matrix.widest_reach() / ii < Disjunctive::max_number / 8) {
    return {true, std::move(unary)};
  }
  return {suffices, std::nullopt};
}

std::vector<Checkpoint> make_checkpoints(const Stretches& stretches, Quotients& quotients) {
  std::vector<Checkpoint> checkpoints;
  for (const Stretch& at : stretches) {
    Checkpoint& checkpoint = checkpoints.emplace_back(Checkpoint{at.begin.node, {}});
    for (const Stretch& stretch : stretches) {
      const Quotients::Shifted begun = quotients.floor_of(stretch.begin, at.begin);
      const Quotients::Shifted ended = quotients.floor_of(stretch.end, at.begin);
      checkpoint.covers.push_back(
          {begun.view, negative(ended.view), begun.constant - ended.constant, stretch.amount});
    }
  }
  return checkpoints;
}

}  // namespace loopfold::exact
