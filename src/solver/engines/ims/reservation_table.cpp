#include "solver/engines/ims/reservation_table.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "solver/core/arithmetic.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::ims {

ReservationTable::ReservationTable(const Problem& problem, Time ii)
    : problem_(problem),
      ii_(ii),
      runs_(problem.resources.size()),
      cursors_(problem.resources.size()) {}

ReservationTable::Obstacle ReservationTable::first_obstacle(const Use& use, Time start_slot) {
  assert(start_slot >= 0 && start_slot < ii_ && use.offset + use.cycles <= ii_);
  const std::vector<Run>& runs = runs_[use.resource];
  if (runs.empty()) {
    return {};
  }
  const std::int64_t room = problem_.resources[use.resource].capacity - use.amount;
  const Time slot = start_slot + use.offset - (start_slot + use.offset < ii_ ? 0 : ii_);
  auto run = runs.begin() + std::min(cursors_[use.resource], count(runs) - 1);
  if (run->begin > slot ||
      (runs.end() - run > tuning::nearby_runs && run[tuning::nearby_runs].begin <= slot)) {
    run = std::ranges::upper_bound(runs, slot, {}, &Run::begin) - 1;
    work_ += 4;
  }
  while (run + 1 != runs.end() && run[1].begin <= slot) {
    ++run;
  }
  cursors_[use.resource] = static_cast<int>(run - runs.begin());
  Time shift = -slot;
  const auto advance = [&] {
    if (++run == runs.end()) {
      run = runs.begin();
      shift += ii_;
    }
    ++work_;
    return run->begin + shift;
  };
  work_ += 2;
  Time at = 0;
  while (at < use.cycles && run->load <= room) {
    at = advance();
  }
  if (at >= use.cycles) {
    return {};
  }
  const Time begin = at;
  while (at < ii_ && run->load > room) {
    at = advance();
  }
  return {begin, at};
}

Time ReservationTable::walk(std::span<const Use> table, Time earliest, Time end) {
  Time start = earliest;
  Time slot = table.empty() || start >= end ? 0 : floor_mod(start, ii_);
  for (int use = 0, fitting = 0; fitting < count(table) && start < end;) {
    const Time wait = first_obstacle(table[use], slot).end;
    fitting = wait == 0 ? fitting + 1 : 0;
    start += wait;
    for (slot += wait; slot >= ii_;) {
      slot -= ii_;
    }
    use = use + 1 == count(table) ? 0 : use + 1;
  }
  return start < end ? start : infinity;
}

Time ReservationTable::first_fit(std::span<const Use> table, Time earliest) {
  const auto known = std::ranges::find_if(full_stretches_, [&](const FullStretch& stretch) {
    return std::ranges::equal(stretch.table, table);
  });
  FullStretch stretch{table, earliest, earliest};
  if (known != full_stretches_.end()) {
    // Its copy that ends first from `earliest` on.
    const Time shift = ceil_div(earliest - known->end, ii_) * ii_;
    stretch = {table, known->begin + shift, known->end + shift};
  }
  const std::int64_t work_before = work_;
  Time start = walk(table, earliest, stretch.begin);
  if (start < infinity) {
    stretch = start - earliest > stretch.end - stretch.begin ? FullStretch{table, earliest, start}
                                                             : stretch;
  } else if (start = walk(table, stretch.end, stretch.end + ii_); start < infinity) {
    stretch = {table, std::min(earliest, stretch.begin), start};
    start -= start < earliest + ii_ ? 0 : ii_;
    stretch.begin = stretch.end - stretch.begin < ii_ ? stretch.begin : stretch.end;
  }
  assert(start >= earliest);
  if (known != full_stretches_.end()) {
    *known = stretch;
  } else if (work_ - work_before > tuning::long_walk &&
             count(full_stretches_) < tuning::most_full_stretches) {
    full_stretches_.push_back(stretch);
  }
  return start;
}

Time ReservationTable::overloaded_slot(const Use& use, Time start) {
  const Obstacle obstacle = first_obstacle(use, floor_mod(start, ii_));
  return obstacle.end == 0 ? -1 : floor_mod(start + use.offset + obstacle.begin, ii_);
}

void ReservationTable::change(std::span<const Use> table, Time start, int sign) {
  for (const Use& use : table) {
    std::vector<Run>& runs = runs_[use.resource];
    if (runs.empty()) {
      runs.reserve(16);
      runs.push_back({0, 0});
    }
    const Time slot = floor_mod(start + use.offset, ii_);
    add(runs, slot, std::min(slot + use.cycles, ii_), sign * use.amount);
    if (slot + use.cycles > ii_) {
      add(runs, 0, slot + use.cycles - ii_, sign * use.amount);
    }
    work_ += 12 + count(runs) / 16;
  }
}

void ReservationTable::add(std::vector<Run>& runs, Time begin, Time end,
                           std::int64_t amount) const {
  assert(begin < end && end <= ii_ && runs.front().begin == 0);
  auto first = std::ranges::upper_bound(runs, begin, {}, &Run::begin) - runs.begin() - 1;
  if (runs[first].begin < begin) {
    runs.insert(runs.begin() + first + 1, {begin, runs[first].load});
    ++first;
  }
  auto next = first;
  for (; next < count(runs) && runs[next].begin < end; ++next) {
    runs[next].load += amount;
    assert(runs[next].load >= 0);
  }
  if (end < (next < count(runs) ? runs[next].begin : ii_)) {
    runs.insert(runs.begin() + next, {end, runs[next - 1].load - amount});
  } else if (next < count(runs) && runs[next].load == runs[next - 1].load) {
    runs.erase(runs.begin() + next);
  }
  if (first > 0 && runs[first].load == runs[first - 1].load) {
    runs.erase(runs.begin() + first);
  }
}

std::int64_t ReservationTable::take_work() { return std::exchange(work_, 0); }

}  // namespace loopfold::ims
