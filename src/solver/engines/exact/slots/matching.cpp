#include "solver/engines/exact/slots/matching.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "solver/core/tuning.hpp"
#include "solver/engines/exact/slots/bit_set.hpp"

namespace loopfold::exact {
namespace {

struct SlotDemand {
  int task;
  int offset;
  std::int64_t amount;
};

template <int Words>
class Matching : public search::Propagator {
  using Slots = BitSet<Words>;

 public:
  Matching(search::Solver& solver, const Grid& grid, const Channel& channel,
           const std::vector<SlotDemand>& demands, std::int64_t capacity)
      : solver_(solver), grid_(grid), channel_(channel), slots_(grid.ii()) {
    for (const auto& [task, offset, amount] : demands) {
      jobs_.push_back({.task = task, .offset = offset, .unrouted = amount});
    }
    for (int slot = 0; slot < grid.ii(); ++slot) {
      slots_[slot].room = capacity;
      with_room_.add(slot);
    }
    all_slots_ = with_room_;
  }

  bool propagate() override {
    assert(channel_.words() == Words && channel_.is_current());
    solver_.charge(count(jobs_));
    for (int job = 0; job < count(jobs_); ++job) {
      const Slots domain =
          shifted(Slots::load(channel_.domain(jobs_[job].task)), jobs_[job].offset);
      jobs_[job].domain = domain;
      (jobs_[job].held - domain).each([&](int slot) {
        move(job, slot, -share(job, slot)->amount);
      });
    }
    for (int job = 0; job < count(jobs_); ++job) {
      while (jobs_[job].unrouted > 0) {
        if (!route(job)) {
          return false;
        }
      }
    }
    return true;
  }

 private:
  struct Job {
    int task = 0;
    int offset = 0;  // Its slots are the task's, this many later.
    std::int64_t unrouted = 0;
    Slots domain = {};
    Slots held = {};
    int reached_from = 0;  // A slot.
    std::int64_t visit = 0;
  };
  struct Share {
    int job;
    std::int64_t amount;
  };
  struct Slot {
    std::int64_t room = 0;
    std::vector<Share> shares;
    int reached_from = 0;  // A job.
  };
  [[nodiscard]] Slots shifted(const Slots& slots, int by) const {
    return by == 0 ? slots : slots.rotated(by, grid_.ii()) & all_slots_;
  }

  void explain_within(int job, const Slots& slots, int before,
                      std::vector<search::Literal>& reasons) const {
    const int offset = jobs_[job].offset;
    const Slots starts = shifted(slots, offset == 0 ? 0 : grid_.ii() - offset);
    channel_.explain_within(jobs_[job].task, starts.words.data(), before, reasons);
  }

  auto share(int job, int slot) { return std::ranges::find(slots_[slot].shares, job, &Share::job); }

  void move(int job, int slot, std::int64_t amount) {
    std::vector<Share>& shares = slots_[slot].shares;
    if (!jobs_[job].held.has(slot)) {
      jobs_[job].held.add(slot);
      shares.push_back({job, amount});
    } else if (const auto own = share(job, slot); own->amount + amount != 0) {
      own->amount += amount;
    } else {
      jobs_[job].held.remove(slot);
      *own = shares.back();
      shares.pop_back();
    }
    jobs_[job].unrouted -= amount;
    slots_[slot].room -= amount;
    assert(slots_[slot].room >= 0);
    if (slots_[slot].room > 0) {
      with_room_.add(slot);
    } else {
      with_room_.remove(slot);
    }
    solver_.charge(6);
  }

  void reach_tasks_of(int slot) {
    for (const Share& other : slots_[slot].shares) {
      if (std::exchange(jobs_[other.job].visit, visit_) != visit_) {
        jobs_[other.job].reached_from = slot;
        queue_.push_back(other.job);
      }
    }
  }

  // Breadth first to a slot with room. If there is none, the jobs reached are the conflict.
  bool route(int source) {
    jobs_[source].visit = ++visit_;
    queue_.assign(1, source);
    Slots reached;
    for (int next = 0; next < count(queue_); ++next) {
      const int job = queue_[next];
      solver_.charge(3 + Words);
      if (const Slots room = jobs_[job].domain & with_room_; room.any()) {
        slots_[room.first()].reached_from = job;
        augment(source, room.first());
        return true;
      }
      (jobs_[job].domain - reached).each([&](int slot) {
        slots_[slot].reached_from = job;
        reach_tasks_of(slot);
      });
      reached |= jobs_[job].domain;
    }
    std::vector<search::Literal> reasons;
    for (const int job : queue_) {
      explain_within(job, reached, solver_.trail().size(), reasons);
    }
    solver_.charge(20 * count(queue_));
    return solver_.fail(reasons);
  }

  void augment(int source, int last_slot) {
    std::int64_t amount = std::min(jobs_[source].unrouted, slots_[last_slot].room);
    for (int job = slots_[last_slot].reached_from; job != source;) {
      amount = std::min(amount, share(job, jobs_[job].reached_from)->amount);
      job = slots_[jobs_[job].reached_from].reached_from;
    }
    assert(amount > 0);
    for (int slot = last_slot;;) {
      const int job = slots_[slot].reached_from;
      move(job, slot, amount);
      if (job == source) {
        return;
      }
      slot = jobs_[job].reached_from;
      move(job, slot, -amount);
    }
  }

  search::Solver& solver_;
  Grid grid_;
  const Channel& channel_;
  std::vector<Job> jobs_;
  std::vector<Slot> slots_;
  Slots all_slots_;
  Slots with_room_;
  std::vector<int> queue_;
  std::int64_t visit_ = 0;
};

void add_matching(search::Solver& solver, const Grid& grid, const Channel& channel,
                  const std::vector<SlotDemand>& demands, std::int64_t capacity) {
  switch (channel.words()) {
    case 1:
      solver.add_propagator<Matching<1>>(grid, channel, demands, capacity);
      break;
    case 2:
      solver.add_propagator<Matching<2>>(grid, channel, demands, capacity);
      break;
    case 4:
      solver.add_propagator<Matching<4>>(grid, channel, demands, capacity);
      break;
    default:
      solver.add_propagator<Matching<16>>(grid, channel, demands, capacity);
  }
}

}  // namespace

// Counting pays where amounts are equal or nearly so, and on the fullest of the other resources.
void add_matchings(search::Solver& solver, const Grid& grid, const Channel& channel,
                   const std::vector<Claim>& claims, const Problem& tasks) {
  std::vector<std::vector<SlotDemand>> demands(tasks.resources.size());
  for (const Claim& claim : claims) {
    if (claim.item < count(tasks.operations)) {
      demands[claim.resource].push_back({claim.item, claim.offset, claim.amount});
    }
  }
  int fullest = -1;
  double most_slots = 0;
  for (int resource = 0; resource < count(demands); ++resource) {
    const std::int64_t capacity = tasks.resources[resource].capacity;
    std::vector<SlotDemand>& own = demands[resource];
    Wide load = 0;
    std::ranges::for_each(own, [&](const SlotDemand& demand) { load += demand.amount; });
    if (count(own) > tuning::most_jobs_per_task * count(tasks.operations) ||
        100 * load < Wide{tuning::busy_percent} * capacity * grid.ii()) {
      std::erase_if(own, [](const SlotDemand& demand) { return demand.offset > 0; });
    }
    if (count(own) < tuning::least_matched_jobs || capacity == 0) {
      continue;
    }
    double slots = 0;
    for (const SlotDemand& demand : own) {
      slots += static_cast<double>(demand.amount) / static_cast<double>(capacity);
    }
    const auto [least, most] = std::ranges::minmax(own, {}, &SlotDemand::amount);
    if (least.amount == most.amount && least.amount <= capacity) {
      std::ranges::for_each(own, [](SlotDemand& demand) { demand.amount = 1; });
      add_matching(solver, grid, channel, own, capacity / least.amount);
    } else if (most.amount <= tuning::largest_matched_amount) {
      add_matching(solver, grid, channel, own, capacity);
    } else if (slots > most_slots) {
      most_slots = slots;
      fullest = resource;
    }
  }
  if (fullest >= 0) {
    add_matching(solver, grid, channel, demands[fullest], tasks.resources[fullest].capacity);
  }
}

}  // namespace loopfold::exact
