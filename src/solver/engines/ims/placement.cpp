#include "solver/engines/ims/placement.hpp"

#include <algorithm>
#include <cassert>
#include <functional>
#include <queue>
#include <utility>

#include "solver/core/tuning.hpp"
#include "solver/engines/ims/reservation_table.hpp"

namespace loopfold::ims {
namespace {

class PlacementPass {
 public:
  PlacementPass(const Problem& problem, const graph::Digraph& graph, Time ii, const Guide& guide)
      : graph_(graph),
        guide_(guide),
        ii_(ii),
        footprints_(problem, ii),
        table_(problem, ii),
        queue_(graph.size()),
        states_(graph.size()) {
    for (int position = 0; position < graph.size(); ++position) {
      queue_[position] = {-guide.urgency[graph.order()[position]], position};
    }
    std::ranges::sort(queue_);
    for (int rank = 0; rank < graph.size(); ++rank) {
      states_[at_rank(rank)].rank = rank;
    }
  }

  std::optional<Schedule> run(Budget& budget) {
    std::int64_t allowance = std::int64_t{guide_.placements_per_operation} * graph_.size();
    for (int fresh = 0; fresh < graph_.size() || !evicted_.empty(); --allowance) {
      int rank = fresh;
      if (evicted_.empty()) {
        ++fresh;
      } else {
        rank = evicted_.top();
        evicted_.pop();
      }
      if (allowance == 0 || !place(at_rank(rank)) ||
          !budget.spend(std::exchange(work_, 0) + table_.take_work())) {
        return std::nullopt;
      }
    }
    Schedule schedule{ii_, std::vector<Time>(graph_.size()), std::vector<int>(graph_.size())};
    for (int op = 0; op < graph_.size(); ++op) {
      assert(states_[op].placed);
      schedule.starts[op] = states_[op].start;
      schedule.alternatives[op] = states_[op].mode;
    }
    return schedule;
  }

 private:
  struct State {
    Time start = -infinity;  // Kept after an eviction, so that force moves on.
    int mode = 0;
    int rank = 0;
    bool placed = false;
  };

  [[nodiscard]] int at_rank(int rank) const { return graph_.order()[queue_[rank].second]; }
  [[nodiscard]] std::span<const Use> table_of(int op) const {
    return footprints_.of(op, states_[op].mode);
  }

  bool place(int op) {
    assert(!states_[op].placed);
    Time earliest = guide_.releases[op];
    for (const graph::Arc& arc : graph_.in(op)) {
      if (states_[arc.node].placed) {
        earliest = std::max(earliest, states_[arc.node].start + arc.lag(ii_));
      }
    }
    if (earliest >= infinity / 4 || (!take_free_slot(op, earliest) && !force(op, earliest))) {
      return false;
    }
    State& state = states_[op];
    assert(state.start >= earliest);
    table_.reserve(table_of(op), state.start);
    for (const graph::Arc& arc : graph_.out(op)) {
      if (states_[arc.node].placed && state.start + arc.lag(ii_) > states_[arc.node].start) {
        evict(arc.node);
      }
    }
    state.placed = true;
    if (!nearby_.empty()) {
      index(op);
    }
    work_ += 12 + count(graph_.in(op)) + count(graph_.out(op));
    return true;
  }

  bool take_free_slot(int op, Time earliest) {
    Time best = infinity;
    for (int mode = 0; mode < footprints_.modes(op) && best > earliest; ++mode) {
      if (footprints_.fits_alone(op, mode)) {
        const Time start = table_.first_fit(footprints_.of(op, mode), earliest);
        if (start < best) {
          states_[op].start = best = start;
          states_[op].mode = mode;
        }
      }
    }
    return best < infinity;
  }

  bool force(int op, Time earliest) {
    State& state = states_[op];
    for (int tried = 0; tried < footprints_.modes(op); ++tried) {
      state.mode = (state.mode + 1) % footprints_.modes(op);
      if (!footprints_.fits_alone(op, state.mode)) {
        continue;
      }
      state.start = std::max(earliest, state.start + table_of(op).front().cycles);
      for (const Use& use : table_of(op)) {
        for (Time slot = 0; (slot = table_.overloaded_slot(use, state.start)) >= 0;) {
          evict(least_urgent_holder(use.resource, slot));
        }
      }
      return true;
    }
    return false;
  }

  // Lists an operation under each stretch of the kernel that it holds something in.
  void index(int op) {
    for (const Use& use : table_of(op)) {
      const Time slot = floor_mod(states_[op].start + use.offset, ii_);
      for (Time at = slot; at < slot + use.cycles;) {
        const Time wrapped = at < ii_ ? at : at - ii_;
        std::vector<int>& ops = nearby_[wrapped / stretch_];
        if (ops.empty() || ops.back() != op) {
          ops.push_back(op);
        }
        at += std::min(stretch_ - wrapped % stretch_, ii_ - wrapped);
        work_ += 8;
      }
    }
  }

  int least_urgent_holder(int resource, Time slot) {
    if (nearby_.empty()) {
      stretch_ = ceil_div(ii_, graph_.size() / tuning::operations_per_stretch + 1);
      nearby_.resize(ceil_div(ii_, stretch_));
      for (int op = 0; op < graph_.size(); ++op) {
        if (states_[op].placed) {
          index(op);
        }
      }
    }
    std::vector<int>& ops = nearby_[slot / stretch_];
    std::erase_if(ops, [&](int op) { return !states_[op].placed; });
    int holder = -1;
    for (const int op : ops) {
      const auto covers = [&](const Use& use) {
        return use.resource == resource &&
               floor_mod(slot - states_[op].start - use.offset, ii_) < use.cycles;
      };
      if ((holder < 0 || states_[op].rank > states_[holder].rank) &&
          std::ranges::any_of(table_of(op), covers)) {
        holder = op;
      }
    }
    work_ += 3 * count(ops);
    return holder;
  }

  void evict(int op) {
    assert(op >= 0 && states_[op].placed);
    table_.release(table_of(op), states_[op].start);
    states_[op].placed = false;
    evicted_.push(states_[op].rank);
  }

  const graph::Digraph& graph_;
  const Guide& guide_;
  Time ii_;
  Footprints footprints_;
  ReservationTable table_;
  std::vector<std::pair<Time, int>> queue_;  // Minus the urgency, and the topological position.
  std::vector<State> states_;
  std::priority_queue<int, std::vector<int>, std::greater<>> evicted_;
  // Built on the first eviction by force. An entry may be out of date.
  std::vector<std::vector<int>> nearby_;
  Time stretch_ = 1;
  std::int64_t work_ = 0;
};

}  // namespace

std::optional<Schedule> place_operations(const Problem& problem, const graph::Digraph& graph,
                                         Time ii, const Guide& guide, Budget& budget) {
  budget.spend(20 * std::int64_t{graph.size()});
  return PlacementPass(problem, graph, ii, guide).run(budget);
}

}  // namespace loopfold::ims
