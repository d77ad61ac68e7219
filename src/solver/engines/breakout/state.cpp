#include "solver/engines/breakout/state.hpp"

#include <algorithm>
#include <cassert>

#include "solver/core/tuning.hpp"

namespace loopfold::breakout {
namespace {

// Per node, its successors and lags, less what a path of two arcs implies. Memory dependences
// are often nearly complete graphs, of which a chain says all.
std::vector<std::vector<std::pair<int, Time>>> essential_lags(const graph::Digraph& graph, Time ii,
                                                              std::int64_t& work) {
  std::vector<std::vector<std::pair<int, Time>>> lags(graph.size());
  std::vector<Time> direct(graph.size(), -infinity);
  for (int from = 0; from < graph.size(); ++from) {
    for (const graph::Arc& arc : graph.out(from)) {
      direct[arc.node] = std::max(direct[arc.node], arc.lag(ii));
    }
    for (const graph::Arc& arc : graph.out(from)) {
      if (const Time lag = std::exchange(direct[arc.node], -infinity);
          lag > -boundless && arc.node != from) {
        lags[from].emplace_back(arc.node, lag);
      }
    }
    std::ranges::sort(lags[from], std::greater{},
                      [](const auto& arc) { return std::pair(arc.second >= 0, -arc.first); });
  }
  for (const int from : graph.order()) {
    for (const auto& [to, lag] : lags[from]) {
      direct[to] = lag;
    }
    for (const auto& [via, first] : lags[from]) {
      if (direct[via] == -infinity) {
        continue;
      }
      for (const auto& [to, second] : lags[via]) {
        direct[to] = first + second >= direct[to] ? -infinity : direct[to];
      }
      work += count(lags[via]);
    }
    std::erase_if(lags[from], [&](const auto& arc) {
      return std::exchange(direct[arc.first], -infinity) == -infinity;
    });
  }
  work += 8 * graph.arc_count();
  return lags;
}

}  // namespace

State::State(const Supernodes& supernodes, const Schedule& start, Objective objective, int grain)
    : supernodes_(supernodes),
      ii_(static_cast<int>(start.ii)),
      grain_(grain),
      objective_(objective),
      footprints_(supernodes.problem(), start.ii),
      in_slot_(ii_),
      inward_(supernodes.size()),
      outward_(supernodes.size()),
      waits_(supernodes.size()) {
  for (int node = 0; node < supernodes.size(); ++node) {
    const Time time = start.starts[node];
    places_.push_back({time, static_cast<int>(floor_mod(time, ii_)), start.alternatives[node],
                       -boundless, boundless});
    in_slot_[places_.back().slot].push_back(node);
  }
  add_dependence_rules();
  add_capacity_rules();
  add_assignment_rules();
  sum_rule_ = penalties_.add(1, sum_limit_, tuning::sum_weight);
  for (int node = 0; node < supernodes.size(); ++node) {
    hold_uses(node, 1);
    if (objective == Objective::weighted) {
      penalties_.take(sum_rule(),
                      supernodes.problem().operations[node].weight * start.starts[node]);
    }
  }
  for (const std::vector<Supernodes::Touch>& touches : supernodes.values()) {
    Time death = -infinity;
    for (const Supernodes::Touch& touch : touches) {
      death = std::max(death, read_time(touch));
    }
    deaths_.push_back(death);
    keep_live(touches.front(), birth(touches.front().value), death);
  }
  if (objective == Objective::stalls) {
    add_waits();
  }
  work_ += 100 * supernodes.size() + 2 * penalties_.size();
}

void State::add_dependence_rules() {
  const auto lags = essential_lags(supernodes_.graph(), ii_, work_);
  for (int from = 0; from < supernodes_.size(); ++from) {
    for (const auto& [to, lag] : lags[from]) {
      const int rule = penalties_.add(1, places_[to].start - places_[from].start - lag,
                                      tuning::dependence_weight / grain_);
      outward_[from].push_back({rule, to});
      inward_[to].push_back({rule, from});
      ends_.emplace_back(from, to);
    }
  }
}

// One typical use too many weighs the same on every resource.
void State::add_capacity_rules() {
  const Problem& problem = supernodes_.problem();
  std::vector<std::pair<std::int64_t, std::int64_t>> held(problem.resources.size(), {1, 1});
  for (int node = 0; node < supernodes_.size(); ++node) {
    for (const Use& use : footprints_.of(node, places_[node].mode)) {
      held[use.resource].first += use.amount;
      ++held[use.resource].second;
    }
  }
  for (int resource = 0; resource < count(held); ++resource) {
    const auto [amounts, uses] = held[resource];
    penalties_.add(ii_, problem.resources[resource].capacity,
                   ceil_div(tuning::resource_weight * uses, amounts));
  }
  first_register_rule_ = penalties_.size();
  for (const RegisterFile& file : problem.register_files) {
    register_limits_.push_back(file.capacity.value_or(boundless));
    penalties_.add(ii_, register_limits_.back(), tuning::register_weight);
  }
}

void State::add_waits() {
  for (const Dependence& arc : supernodes_.problem().dependences) {
    if (!can_stall(arc)) {
      continue;
    }
    const Wait wait{arc.to, 1, std::max(late_lag(arc, ii_), -boundless), arc.late->percent};
    penalties_.take(sum_rule(), wait.percent * std::max<Time>(cycles_waited(arc.from, wait), 0));
    if (arc.from != arc.to) {
      waits_[arc.from].push_back(wait);
      waits_[arc.to].push_back({arc.from, -1, wait.lag, wait.percent});
    }
  }
}

void State::limit_registers(int file, std::int64_t limit) {
  const std::int64_t lost = std::exchange(register_limits_[file], limit) - limit;
  for (int slot = 0; slot < ii_; ++slot) {
    penalties_.take(register_rule(file) + slot, lost);
  }
  work_ += ii_;
}

void State::limit_sum(std::int64_t limit) {
  penalties_.take(sum_rule(), std::exchange(sum_limit_, limit) - limit);
}

Schedule State::schedule() const {
  Schedule schedule{ii_};
  for (const Place& place : places_) {
    schedule.starts.push_back(place.start);
    schedule.alternatives.push_back(place.mode);
  }
  return schedule;
}

Time State::death_without(const Supernodes::Touch& touch) const {
  if (read_time(touch) < deaths_[touch.value]) {
    return deaths_[touch.value];
  }
  Time death = -infinity;
  for (const Supernodes::Touch& other : supernodes_.values()[touch.value]) {
    death = other.node == touch.node ? death : std::max(death, read_time(other));
  }
  return death;
}

std::int64_t State::hold_uses(int node, int sign) {
  std::int64_t price = further_ != nullptr ? further_->hold(node, sign) : 0;
  for (const Use& use : footprints_.of(node, places_[node].mode)) {
    const int first = places_[node].slot + static_cast<int>(use.offset);
    for (int time = first; time < first + use.cycles; ++time) {
      price += penalties_.take(resource_rule(use.resource) + wrap(time), sign * use.amount);
    }
    work_ += 1 + use.cycles;
  }
  return price;
}

void State::borrow_uses(int node, int sign) {
  if (further_ != nullptr) {
    further_->borrow(node, sign);
  }
  for (const Use& use : footprints_.of(node, places_[node].mode)) {
    const int first = places_[node].slot + static_cast<int>(use.offset);
    for (int time = first; time < first + use.cycles; ++time) {
      penalties_.borrow(resource_rule(use.resource) + wrap(time), sign * use.amount);
    }
  }
}

std::int64_t State::fill_row(int row, std::int64_t size, Time from, Time to) {
  const Time turns = (to - from) / ii_;
  const Time rest = to - from - turns * ii_;
  const Time slots = std::min<Time>(to - from, ii_);
  std::int64_t price = 0;
  int slot = static_cast<int>(floor_mod(from, ii_));
  for (Time step = 0; step < slots; ++step, slot = wrap(slot + 1)) {
    price += penalties_.take(register_rule(row) + slot, size * (turns + (step < rest ? 1 : 0)));
  }
  work_ += 4 + slots;
  return price;
}

std::int64_t State::keep_live(const Supernodes::Touch& touch, Time from, Time to) {
  if (from == to) {
    return 0;
  }
  const std::int64_t size = from < to ? touch.size : -touch.size;
  const auto [first, end] = std::minmax(from, to);
  std::int64_t price = fill_row(touch.file, size, first, end);
  if (const int row = named_row(touch.value); row >= 0) {
    price += fill_row(row, size, first, end);
  }
  return price + (objective_ == Objective::lifetimes
                      ? penalties_.take(sum_rule(), size * (end - first))
                      : 0);
}

std::int64_t State::shift_to(int node, Time start) {
  Place& place = places_[node];
  const Time shift = start - place.start;
  std::int64_t price = 0;
  for (const Link& link : inward_[node]) {
    price += penalties_.take(link.rule, -shift);
  }
  for (const Link& link : outward_[node]) {
    price += penalties_.take(link.rule, shift);
  }
  for (const Supernodes::Touch& touch : supernodes_.touches(node)) {
    const Time death = std::max(death_without(touch), read_time(touch) + shift);
    price += keep_live(touch, std::exchange(deaths_[touch.value], death), death);
    price += touch.writes ? keep_live(touch, start + touch.offset, place.start + touch.offset) : 0;
  }
  if (objective_ == Objective::weighted) {
    price += penalties_.take(sum_rule(), supernodes_.problem().operations[node].weight * shift);
  }
  for (const Wait& wait : waits_[node]) {
    const Time waited = cycles_waited(node, wait);
    const Time more = std::max<Time>(waited + wait.sign * shift, 0) - std::max<Time>(waited, 0);
    price += penalties_.take(sum_rule(), wait.percent * more);
  }
  std::vector<int>& neighbours = in_slot_[place.slot];
  *std::ranges::find(neighbours, node) = neighbours.back();
  neighbours.pop_back();
  place.start = start;
  place.slot = static_cast<int>(floor_mod(start, ii_));
  in_slot_[place.slot].push_back(node);
  work_ += 10 + count(inward_[node]) + count(outward_[node]) + count(neighbours) / 2;
  return price;
}

std::int64_t State::apply(const Move& move) {
  Place& place = places_[move.node];
  assert(place.earliest <= place.start + move.shift && place.start + move.shift <= place.latest);
  std::int64_t price = hold_uses(move.node, -1);
  price += shift_to(move.node, place.start + move.shift);
  place.mode = move.mode;
  return price + hold_uses(move.node, 1);
}

}  // namespace loopfold::breakout
