#include "solver/bounds/registers/transitions.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace loopfold::bounds {

Transitions::Transitions(const Problem& problem, const KernelOrder& order)
    : order_(order),
      capacities_(capacities(problem)),
      blocker_(order.deaths.size(), -1),
      counted_(order.deaths.size()),
      crowds_(problem.resources.size()) {
  for (const KernelOrder::Step& step : order.steps) {
    demands_.push_back(step.written > 0 ? start_demand(problem.operations[step.op]) : Demand{});
  }
}

bool Transitions::has_died(int death, const OperationSet& state) const {
  return std::ranges::all_of(order_.deaths[death].readers,
                             [&](int reader) { return state.has(reader); });
}

OperationSet Transitions::after(OperationSet state, const Transition& transition) const {
  for (const int death : transition.deaths) {
    state |= order_.deaths[death].ancestors;
  }
  return state;
}

std::int64_t Transitions::most_written() {
  std::int64_t total = 0;
  for (const int step : last_cycle_) {
    const std::int64_t written = order_.steps[step].written;
    total += written;
    for (const auto& [resource, amount] : demands_[step]) {
      Crowd& crowd = crowds_[resource];
      crowd = {crowd.written + written, std::max(crowd.most_written, written),
               std::min(crowd.least_amount, amount)};
    }
  }
  std::int64_t left_out = 0;
  for (const int step : last_cycle_) {
    for (const Amount& use : demands_[step]) {
      const Crowd crowd = std::exchange(crowds_[use.resource], {});
      const std::int64_t fitting = capacities_[use.resource] / crowd.least_amount;
      left_out = std::max(left_out, crowd.written - fitting * crowd.most_written);
      work_ += 4;
    }
  }
  return total - left_out;
}

bool Transitions::measure(const OperationSet& state, std::int64_t live, Transition& transition) {
  target_ = state;
  earlier_ = state;
  for (const int death : transition.deaths) {
    target_ |= order_.deaths[death].ancestors;
    earlier_ |= order_.deaths[death].earlier;
  }
  ++measurement_;
  last_cycle_.clear();
  work_ += 8 + target_.words();
  const int first = transition.deaths.front();
  const auto needs_all = [&](int death) {
    return std::ranges::all_of(order_.deaths[first].readers, [&](int reader) {
      return state.has(reader) || order_.deaths[death].ancestors.has(reader);
    });
  };
  std::int64_t freed = 0;
  transition.is_minimal = count(transition.deaths) == 1;
  const bool is_one_move = target_.all_beyond(state, [&](int step) {
    ++transition.started;
    live += order_.steps[step].written;
    work_ += 2 + count(order_.steps[step].deaths);
    if (!earlier_.has(step) && order_.steps[step].written > 0) {
      last_cycle_.push_back(step);
    }
    for (const int death : order_.steps[step].deaths) {
      if (std::exchange(counted_[death], measurement_) == measurement_ ||
          !has_died(death, target_)) {
        continue;
      }
      if (has_died(death, earlier_)) {
        blocker_[first] = has_died(death, order_.deaths[first].earlier) ? death : blocker_[first];
        return false;
      }
      freed += order_.deaths[death].size;
      transition.is_minimal = transition.is_minimal && needs_all(death);
    }
    return true;
  });
  if (is_one_move) {
    transition.live = live - freed;
    transition.before = live - most_written();
  }
  return is_one_move;
}

std::vector<Transition> Transitions::from(const OperationSet& state, std::int64_t live,
                                          std::int64_t limit, Budget& budget) {
  std::vector<Transition> found;
  for (int death = 0; death < count(order_.deaths); ++death) {
    if (has_died(death, state) || (blocker_[death] >= 0 && !has_died(blocker_[death], state))) {
      continue;
    }
    Transition transition{{death}};
    if (!measure(state, live, transition) || transition.before > limit) {
      continue;
    }
    // By submodularity, a move that lowers nothing on its way and ends no higher never hurts.
    if (transition.is_minimal && transition.live <= live) {
      found = {std::move(transition)};
      break;
    }
    found.push_back(std::move(transition));
  }
  std::ranges::sort(found, {}, [](const Transition& next) {
    return std::tuple(next.live, next.before, next.started, next.deaths.front());
  });
  budget.spend(std::exchange(work_, 0) + count(order_.deaths) + 20 * count(found));
  return found;
}

std::vector<Transition> Transitions::widenings(const OperationSet& state, std::int64_t live,
                                               const Transition& narrow, std::int64_t limit,
                                               Budget& budget) {
  std::vector<Transition> found;
  if (narrow.live <= narrow.before) {
    return found;
  }
  const OperationSet reached = after(state, narrow);
  for (int death = 0; death < count(order_.deaths); ++death) {
    const auto is_unrelated = [&](int step) { return !order_.deaths[death].ancestors.has(step); };
    if (has_died(death, reached) || (blocker_[death] >= 0 && !has_died(blocker_[death], state)) ||
        reached.all_beyond(state, is_unrelated)) {
      continue;
    }
    Transition wide{narrow.deaths};
    wide.deaths.push_back(death);
    if (measure(state, live, wide) && wide.before <= limit) {
      found.push_back(std::move(wide));
    }
  }
  budget.spend(std::exchange(work_, 0) + 3 * count(order_.deaths) + 20 * count(found));
  return found;
}

}  // namespace loopfold::bounds
