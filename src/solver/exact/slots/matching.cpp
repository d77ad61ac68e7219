#include "solver/exact/slots/matching.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "solver/core/tuning.hpp"
#include "solver/exact/slots/bit_set.hpp"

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
    bool shrank = std::exchange(unfinished_, true);
    solver_.charge(count(jobs_));
    for (int job = 0; job < count(jobs_); ++job) {
      const Slots domain =
          shifted(Slots::load(channel_.domain(jobs_[job].task)), jobs_[job].offset);
      shrank = shrank || (jobs_[job].domain - domain).any();
      jobs_[job].domain = domain;
      (jobs_[job].held - domain).each([&](int slot) {
        move(job, slot, -share(job, slot)->amount);
      });
    }
    for (int job = 0; shrank && job < count(jobs_); ++job) {
      while (jobs_[job].unrouted > 0) {
        if (!route(job)) {
          return false;
        }
      }
    }
    if (shrank && !close_full_sets()) {
      return false;
    }
    unfinished_ = false;
    return true;
  }

  void undo_to(int trail_size) override {
    // What the old domains allowed says nothing about the new ones.
    unfinished_ = true;
    for (; !full_sets_.empty() && full_sets_.back().entry >= trail_size; full_sets_.pop_back()) {
      members_.resize(full_sets_.back().first_member);
    }
  }

  void explain(std::uint64_t data, search::Literal /*needed*/, int /*before*/,
               std::vector<search::Literal>& reasons) override {
    FullSet& set = full_sets_[data];
    if (set.reasons.empty()) {
      for (int member = set.first_member; member < set.end_member; ++member) {
        explain_within(members_[member], set.slots, set.entry, set.reasons);
      }
      std::erase_if(set.reasons,
                    [&](search::Literal literal) { return solver_.trail().is_root(literal); });
      solver_.charge(20 * (set.end_member - set.first_member));
    }
    reasons.insert(reasons.end(), set.reasons.begin(), set.reasons.end());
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
    Slots onward;          // Where this slot's load could move.
    Slots component;
  };
  struct FullSet {
    Slots slots;
    int first_member;
    int end_member;
    int entry;
    std::vector<search::Literal> reasons;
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

  // The slots whose load cannot move, by any chain of moves, to a slot with room.
  Slots find_blocked_slots() {
    movable_.clear();
    for (int job = 0; job < count(jobs_); ++job) {
      if (channel_.domain_size(jobs_[job].task) > 1) {
        movable_.push_back(job);
      }
    }
    queue_ = movable_;
    Slots open = with_room_;
    for (int before = -1; before != count(queue_);) {
      before = count(queue_);
      solver_.charge(before * (1 + Words));
      std::erase_if(queue_, [&](int job) {
        const bool escapes = (jobs_[job].domain & open).any();
        open |= escapes ? jobs_[job].held : Slots{};
        return escapes;
      });
    }
    return all_slots_ - open;
  }

  // Tarjan's walk on sets. Returns the slots that the walk from `slot` touched.
  Slots find_components(int slot, Slots& unvisited, Slots& pending) {
    const Slots above = pending;
    unvisited.remove(slot);
    pending.add(slot);
    Slots touched = slots_[slot].onward;
    while ((slots_[slot].onward & unvisited).any()) {
      touched |= find_components((slots_[slot].onward & unvisited).first(), unvisited, pending);
    }
    if (!(touched & above).any()) {
      const Slots component = pending - above;
      component.each([&](int member) { slots_[member].component = component; });
      pending = above;
    }
    solver_.charge(4 + 2 * Words);
    return touched;
  }

  bool close_full_sets() {
    const Slots blocked = find_blocked_slots();
    Slots unvisited;
    for (const int job : movable_) {
      unvisited |= jobs_[job].domain & blocked;
    }
    if (!unvisited.any()) {
      return true;
    }
    unvisited.each([&](int slot) { slots_[slot].onward = {}; });
    for (const int job : queue_) {
      jobs_[job].held.each([&](int slot) { slots_[slot].onward |= jobs_[job].domain; });
    }
    for (Slots pending; unvisited.any();) {
      find_components(unvisited.first(), unvisited, pending);
    }
    first_fresh_set_ = count(full_sets_);
    bool consistent = true;
    solver_.charge(count(movable_) * (2 + Words));
    for (const int job : movable_) {
      assert(jobs_[job].unrouted == 0);
      const int home = jobs_[job].held.first();
      const Slots usable = blocked.has(home) ? slots_[home].component : Slots{};
      ((jobs_[job].domain & blocked) - usable).each([&](int slot) {
        const int start = grid_.slot_of(slot + grid_.ii() - jobs_[job].offset);
        consistent = consistent && solver_.imply(!grid_.at(jobs_[job].task, start),
                                                 on_demand(full_set_from(slot)));
      });
    }
    return consistent;
  }

  // The smallest full set with this slot in it.
  int full_set_from(int slot) {
    for (int set = first_fresh_set_; set < count(full_sets_); ++set) {
      if (slots_[slot].component.has(seeds_[set - first_fresh_set_])) {
        return set;
      }
    }
    seeds_.resize(count(full_sets_) - first_fresh_set_);
    seeds_.push_back(slot);
    ++visit_;
    queue_.clear();
    reach_tasks_of(slot);
    Slots reached;
    reached.add(slot);
    const int first_member = count(members_);
    for (int next = 0; next < count(queue_); ++next) {
      const Job& job = jobs_[queue_[next]];
      members_.push_back(queue_[next]);
      (job.domain - reached).each([&](int other) { reach_tasks_of(other); });
      reached |= job.domain;
    }
    solver_.charge(4 * count(queue_));
    full_sets_.push_back({reached, first_member, count(members_), solver_.trail().size(), {}});
    return count(full_sets_) - 1;
  }

  search::Solver& solver_;
  Grid grid_;
  const Channel& channel_;
  std::vector<Job> jobs_;
  std::vector<Slot> slots_;
  Slots all_slots_;
  Slots with_room_;
  std::vector<FullSet> full_sets_;
  std::vector<int> members_;  // The jobs that fill each full set.
  std::vector<int> seeds_;    // The slot that each fresh set grew from.
  std::vector<int> movable_;
  std::vector<int> queue_;
  int first_fresh_set_ = 0;
  std::int64_t visit_ = 0;
  bool unfinished_ = true;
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
