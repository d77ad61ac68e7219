#include "heuristics/reservation_table.hpp"

#include <algorithm>
#include <utility>

#include "core/arithmetic.hpp"

namespace loopfold::heuristics {

ReservationTable::ReservationTable(const Problem& problem, Time ii)
    : problem_(problem), ii_(ii), runs_(problem.resources.size()) {}

ReservationTable::Obstacle ReservationTable::first_obstacle(const Use& use, Time start) {
  const std::vector<Run>& runs = runs_[use.resource];
  if (runs.empty()) {
    return {};
  }
  const std::int64_t room = problem_.resources[use.resource].capacity - use.amount;
  const Time slot = floor_mod(start + use.offset, ii_);
  auto run = std::ranges::upper_bound(runs, slot, {}, &Run::begin) - 1;
  Time shift = -slot;
  const auto advance = [&] {
    if (++run == runs.end()) {
      run = runs.begin();
      shift += ii_;
    }
    ++work_;
    return run->begin + shift;
  };
  work_ += 6;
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

Time ReservationTable::first_fit(std::span<const Use> table, Time earliest) {
  Time start = earliest;
  int fitting = 0;
  for (int use = 0; fitting < count(table); use = use + 1 == count(table) ? 0 : use + 1) {
    const Time wait = first_obstacle(table[use], start).end;
    fitting = wait == 0 ? fitting + 1 : 0;
    start += wait;
    if (start >= earliest + ii_) {
      return infinity;
    }
  }
  return start;
}

Time ReservationTable::overloaded_slot(const Use& use, Time start) {
  const Obstacle obstacle = first_obstacle(use, start);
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
  auto first = std::ranges::upper_bound(runs, begin, {}, &Run::begin) - runs.begin() - 1;
  if (runs[first].begin < begin) {
    runs.insert(runs.begin() + first + 1, {begin, runs[first].load});
    ++first;
  }
  auto next = first;
  for (; next < count(runs) && runs[next].begin < end; ++next) {
    runs[next].load += amount;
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

}  // namespace loopfold::heuristics
