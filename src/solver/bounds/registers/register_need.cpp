#include "solver/bounds/registers/register_need.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "solver/core/tuning.hpp"

namespace loopfold::bounds {

std::unique_ptr<RegisterNeed> RegisterNeed::make(const Loop& loop, int file, Budget& budget) {
  std::optional<KernelOrder> order = make_kernel_order(loop, file, budget);
  return order ? std::make_unique<RegisterNeed>(loop.problem, std::move(*order), budget) : nullptr;
}

RegisterNeed::RegisterNeed(const Problem& problem, KernelOrder order, Budget& budget)
    : order_(std::move(order)), transitions_(problem, order_), least_(order_.least_live) {
  sequence_.stages.resize(order_.size());
  for (const KernelOrder::Step& step : order_.steps) {
    sequence_.stages[step.op] = step.stage;
  }
  follow_greedily(budget);
}

RegisterNeed::Node RegisterNeed::successor(const Node& node, const Transition& transition) const {
  Node next{transitions_.after(node.state, transition), transition.live, node.path};
  next.state.all_beyond(node.state, [&](int step) {
    next.path.push_back(step);
    return true;
  });
  std::reverse(next.path.begin() + count(node.path), next.path.end());
  return next;
}

void RegisterNeed::follow_greedily(Budget& budget) {
  Node node{OperationSet(order_.size()), order_.least_live, {}};
  std::int64_t peak = node.live;
  while (true) {
    const std::vector<Transition> next = transitions_.from(node.state, node.live, infinity, budget);
    if (next.empty()) {
      break;
    }
    if (!budget.spend(10 + count(node.path) / 8)) {
      peak = infinity;
      break;
    }
    const int known = count(node.path);
    node = successor(node, next.front());
    const std::int64_t height = std::max(next.front().before, node.live);
    peak = std::max(peak, height);
    for (int position = known; position < count(node.path); ++position) {
      uncut_.emplace_back(height, node.path[position]);
    }
  }
  std::ranges::sort(uncut_);
  take_path(std::move(node.path), peak);
}

// Of what no death needs, writers go last, and the rest right after their ancestors.
void RegisterNeed::take_path(std::vector<int> path, std::int64_t peak) {
  std::vector<std::pair<int, int>> places;
  for (int step = 0; step < order_.size(); ++step) {
    places.emplace_back(order_.steps[step].written > 0 ? count(path) : -1, step);
  }
  for (int position = 0; position < count(path); ++position) {
    places[path[position]].first = position;
  }
  for (const auto& [step, before] : order_.requirements) {
    places[step].first = std::max(places[step].first, places[before].first);
  }
  std::ranges::sort(places);
  sequence_.operations.clear();
  for (const auto& place : places) {
    sequence_.operations.push_back(order_.steps[place.second].op);
  }
  sequence_.peak = peak;
}

// In the cycle before an operation starts, and in the cycle in which it does, what must be earlier
// has started and what must be later has not.
void RegisterNeed::raise_by_cuts(Budget& budget) {
  for (; !uncut_.empty() && uncut_.back().first > least_; uncut_.pop_back()) {
    const int step = uncut_.back().second;
    OperationSet not_later(order_.size());
    OperationSet not_dependent(order_.size());
    for (int other = 0; other < order_.size(); ++other) {
      if (!order_.steps[other].earlier.has(step)) {
        not_later.add(other);
      }
      if (!order_.steps[other].ancestors.has(step)) {
        not_dependent.add(other);
      }
    }
    budget.spend(4 * order_.size());
    const auto with = least_state_->between(order_.steps[step].ancestors, not_later, budget);
    const auto without = least_state_->between(order_.steps[step].earlier, not_dependent, budget);
    if (!with || !without) {
      return;
    }
    least_ = std::max({least_, order_.live(*with), order_.live(*without)});
  }
}

void RegisterNeed::settle(std::int64_t limit, Budget& budget) {
  if (is_settled(limit)) {
    return;
  }
  if (!least_state_) {
    least_state_.emplace(order_);
  }
  raise_by_cuts(budget);
  if (is_settled(limit) || budget.exhausted()) {
    return;
  }
  if (limit != limit_) {
    if (limit > limit_) {
      dead_ends_.clear();
    }
    limit_ = limit;
    stack_.clear();
    visit({OperationSet(order_.size()), order_.least_live, {}}, budget);
  }
  search(budget);
}

void RegisterNeed::search(Budget& budget) {
  while (sequence_.peak > limit_ && budget.spend(30)) {
    if (stack_.empty()) {
      least_ = limit_ + 1;
      return;
    }
    Node& node = stack_.back();
    if (node.next < count(node.transitions)) {
      const Transition& transition = node.transitions[node.next];
      const int depth = count(stack_);
      if (transition.live > limit_) {
        ++node.next;
        continue;
      }
      if (Node next = successor(node, transition);
          dead_ends_.contains(next.state) && next.live > node.live) {
        ++node.next;
      } else if (commit(next, transition.is_minimal, budget)) {
        if (count(stack_) == depth) {
          ++node.next;
        }
        visit(std::move(next), budget);
      }
    } else if (node.widened < count(node.transitions)) {
      widen(node, budget);
    } else {
      if (dead_ends_.size() < tuning::most_dead_ends) {
        dead_ends_.insert(std::move(node.state));
      }
      stack_.pop_back();
    }
  }
}

void RegisterNeed::widen(Node& node, Budget& budget) {
  for (Transition& wide : transitions_.widenings(
           node.state, node.live, node.transitions[node.widened++], limit_, budget)) {
    const OperationSet target = transitions_.after(node.state, wide);
    const auto is_same = [&](const Transition& known) {
      return known.started == wide.started && known.live == wide.live &&
             known.before <= wide.before && transitions_.after(node.state, known) == target;
    };
    budget.spend(count(node.transitions));
    if (std::ranges::none_of(node.transitions, is_same)) {
      node.transitions.push_back(std::move(wide));
    }
  }
}

// Any way on from an earlier state, joined with the leanest state between it and this one, is a way
// on from that state with no more registers.
bool RegisterNeed::commit(Node& node, bool is_minimal, Budget& budget) {
  int kept = count(stack_);
  while (kept > 0 && stack_[kept - 1].live >= node.live) {
    const int top = kept - 1;
    while (kept > 0 && stack_[kept - 1].live >= node.live) {
      --kept;
    }
    if (std::exchange(is_minimal, false) && kept == top) {
      continue;
    }
    std::optional<OperationSet> leanest =
        least_state_->between(stack_[kept].state, node.state, budget);
    if (!leanest) {
      return false;
    }
    if (*leanest != node.state) {
      node.state = std::move(*leanest);
      node.live = order_.live(node.state);
      std::erase_if(node.path, [&](int step) { return !node.state.has(step); });
    }
  }
  stack_.erase(stack_.begin() + kept, stack_.end());
  return true;
}

void RegisterNeed::visit(Node node, Budget& budget) {
  assert(node.live == order_.live(node.state) && node.live <= limit_);
  if (dead_ends_.contains(node.state)) {
    return;
  }
  node.transitions = transitions_.from(node.state, node.live, limit_, budget);
  bool all_dead = node.transitions.empty();
  for (int death = 0; all_dead && death < count(order_.deaths); ++death) {
    all_dead = transitions_.has_died(death, node.state);
  }
  if (all_dead) {
    take_path(std::move(node.path), limit_);
  } else {
    stack_.push_back(std::move(node));
  }
}

}  // namespace loopfold::bounds
