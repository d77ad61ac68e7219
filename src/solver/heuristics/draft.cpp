#include "solver/heuristics/draft.hpp"

#include <algorithm>
#include <cstdlib>
#include <optional>

#include "solver/bounds/packing_demands.hpp"

namespace loopfold::heuristics {
namespace {

std::vector<std::int64_t> register_capacities(const Problem& problem) {
  std::vector<std::int64_t> capacities;
  capacities.reserve(problem.register_files.size());
  for (const RegisterFile& file : problem.register_files) {
    capacities.push_back(file.capacity.value_or(infinity));
  }
  return capacities;
}

}  // namespace

Draft::Draft(const Problem& problem, const graph::Digraph& graph, Schedule schedule, Time length)
    : problem_(problem),
      graph_(graph),
      schedule_(std::move(schedule)),
      length_(length),
      footprints_(problem, schedule_.ii),
      resources_(bounds::capacities(problem), schedule_.ii),
      registers_(register_capacities(problem), schedule_.ii),
      lives_(graph.size()),
      is_moved_(graph.size()) {
  for (int op = 0; op < graph.size(); ++op) {
    hold({op, schedule_.starts[op], schedule_.alternatives[op]}, 1);
    relive(op);
  }
}

bool Draft::shift(int op, Time by, int drag_percent, Random& random) {
  constexpr int most_steps = 24;
  const Time sign = by > 0 ? 1 : -1;
  const auto ahead = by > 0 ? graph::Direction::forward : graph::Direction::backward;
  const auto behind = by > 0 ? graph::Direction::backward : graph::Direction::forward;
  std::vector<Time>& starts = schedule_.starts;
  queue_.clear();
  move(op, starts[op] + by);
  for (int step = 0; step < count(queue_); ++step) {
    const int node = queue_[step];
    if (step == most_steps ||
        (length_ < infinity &&
         (starts[node] < 0 || starts[node] + problem_.operations[node].duration > length_))) {
      return false;
    }
    for (const graph::Arc& arc : graph_.arcs(node, ahead)) {
      if (sign * (starts[arc.node] - starts[node]) < arc.lag(schedule_.ii)) {
        move(arc.node, starts[node] + sign * arc.lag(schedule_.ii));
      }
    }
    for (const graph::Arc& arc : graph_.arcs(node, behind)) {
      if (drag_percent > 0 && is_moved_[arc.node] == 0 &&
          sign * (starts[node] - by - starts[arc.node]) <= arc.lag(schedule_.ii) + 1 &&
          random.percent(drag_percent)) {
        move(arc.node, starts[arc.node] + by);
      }
    }
    work_ += 6 + count(graph_.in(node)) + count(graph_.out(node));
  }
  return true;
}

void Draft::switch_mode(int op, int mode) {
  move(op, schedule_.starts[op]);
  schedule_.alternatives[op] = mode;
}

void Draft::cancel() {
  exchange_places();
  keep();
}

void Draft::apply() {
  for (const Place& old : moved_) {
    hold(old, -1);
    hold({old.op, schedule_.starts[old.op], schedule_.alternatives[old.op]}, 1);
    relive(old.op);
    for (const graph::Arc& arc : graph_.in(old.op)) {
      relive(arc.node);
    }
  }
}

void Draft::keep() {
  for (; !moved_.empty(); moved_.pop_back()) {
    is_moved_[moved_.back().op] = 0;
  }
}

void Draft::revert() {
  exchange_places();
  apply();
  keep();
}

void Draft::move(int op, Time start) {
  if (std::exchange(is_moved_[op], 1) == 0) {
    moved_.push_back({op, schedule_.starts[op], schedule_.alternatives[op]});
  }
  schedule_.starts[op] = start;
  queue_.push_back(op);
}

void Draft::exchange_places() {
  for (Place& old : moved_) {
    std::swap(old.start, schedule_.starts[old.op]);
    std::swap(old.mode, schedule_.alternatives[old.op]);
  }
}

void Draft::hold(const Place& place, int sign) {
  for (const auto& [resource, amount, offset, cycles] : footprints_.of(place.op, place.mode)) {
    resources_.add(resource, place.start + offset, place.start + offset + cycles, sign * amount);
    work_ += 3 + cycles;
  }
}

void Draft::relive(int op) {
  const std::optional<Value>& value = problem_.operations[op].result;
  if (!value) {
    return;
  }
  const Time birth = schedule_.starts[op];
  Time death = birth;
  for (const graph::Arc& arc : graph_.out(op)) {
    if (problem_.dependences[arc.dependence].kind == DependenceKind::data) {
      death = std::max(death, schedule_.starts[arc.node] + arc.distance * schedule_.ii);
    }
  }
  const auto [old_birth, old_death] = std::exchange(lives_[op], {birth, death});
  registers_.add(value->register_file, birth, old_birth, value->size);
  registers_.add(value->register_file, old_death, death, value->size);
  lifetimes_ += value->size * (old_birth - birth + death - old_death);
  work_ +=
      6 + count(graph_.out(op)) +
      std::min(std::abs(old_birth - birth) + std::abs(old_death - death), 2 * schedule_.ii) / 2;
}

}  // namespace loopfold::heuristics
