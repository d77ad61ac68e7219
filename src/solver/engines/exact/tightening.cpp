#include "solver/engines/exact/tightening.hpp"

#include <algorithm>
#include <cassert>
#include <ranges>
#include <utility>

#include "solver/bounds/packing_demands.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::exact {

Tightening::Tightening(const Workload& workload, DistanceMatrix& matrix, Budget& budget)
    : matrix_(matrix),
      budget_(budget),
      work_(workload.tasks.resources.size()),
      capacities_(bounds::capacities(workload.tasks)) {
  for (int task = 0; task < count(workload.tasks.operations); ++task) {
    for (const Use& use : workload.tasks.operations[task].uses) {
      const std::int64_t amount = saturating_product(use.amount, use.cycles);
      work_[use.resource].push_back({task, use.offset, use.offset + use.cycles, amount});
    }
  }
  // The packing weights sum up the resources that they were made from, at a fraction of the cost.
  for (int resource = 0; resource < workload.weighed; ++resource) {
    const auto is_weighed = [&](const Work& work) {
      return work.end == 1 &&
             workload.tasks.operations[work.node].uses.back().resource == workload.weighed;
    };
    if (2 * std::ranges::count_if(work_[resource], is_weighed) > count(work_[resource]) &&
        3 * count(work_[resource]) > 2 * count(work_[workload.weighed])) {
      work_[resource].clear();
    }
  }
}

bool Tightening::windows() {
  for (int sweep = 0, before = -1; sweep < tuning::most_window_sweeps && before != raised_;
       ++sweep) {
    before = raised_;
    if (!raise_around(matrix_.zero, graph::Direction::forward) ||
        !raise_around(matrix_.end >= 0 ? matrix_.end : matrix_.zero, graph::Direction::backward)) {
      return false;
    }
  }
  return true;
}

Time Tightening::cycles_to_serve(int resource) const {
  Wide total = 0;
  for (const Work& work : work_[resource]) {
    total += work.amount;
  }
  return saturate(total / capacities_[resource] + 1);
}

// Backwards, time is mirrored: heads are measured to `node`, and tails from the other end.
bool Tightening::raise_around(int node, graph::Direction direction) {
  const bool forward = direction == graph::Direction::forward;
  const Distances& known = matrix_.least;
  const auto distance = [&](int near, int far) {
    return forward ? known(near, far) : known(far, near);
  };
  const auto tail_to = [&](const Work& work, int other) {
    return distance(work.node, other) + (forward ? -work.end : work.offset);
  };
  const auto head = [&](const Work& work) {
    return distance(node, work.node) + (forward ? work.offset : -work.end);
  };
  least_.resize(matrix_.size());
  for (int other = 0; other < matrix_.size(); ++other) {
    least_[other] = distance(node, other);
  }
  const int before = raised_;
  for (int resource = 0; resource < count(work_); ++resource) {
    std::vector<Work>& all = work_[resource];
    if (count(all) < 2 || capacities_[resource] == 0) {
      continue;
    }
    std::ranges::sort(all, {}, [&](const Work& work) { return std::pair(head(work), work.node); });
    const Time longest_queue = cycles_to_serve(resource);
    for (int other = 0; other < matrix_.size() && budget_.spend(count(all)); ++other) {
      jobs_.clear();
      Wide queued = 0;
      Time longest = -infinity;
      for (const Work& work : all) {
        const Time tail = tail_to(work, other);
        if (head(work) + tail + longest_queue > least_[other]) {
          jobs_.push_back({head(work), tail, work.amount});
          queued += work.amount;
          longest = std::max(longest, head(work) + tail);
        }
      }
      if (queued <= Wide{least_[other] - longest} * capacities_[resource]) {
        continue;
      }
      budget_.spend(4 * count(jobs_));
      if (const Time bound = bound_(jobs_, capacities_[resource]); bound > least_[other]) {
        least_[other] = bound;
        ++raised_;
      }
    }
  }
  if (raised_ == before) {
    return true;
  }
  budget_.spend(std::int64_t{matrix_.size()} * matrix_.size() / 2);
  return forward ? matrix_.least.require_from(node, least_)
                 : matrix_.least.require_to(least_, node);
}

}  // namespace loopfold::exact
