#include "solver/breakout/draft.hpp"

#include <algorithm>
#include <cassert>

#include "solver/core/lattice.hpp"
#include "solver/core/tuning.hpp"

namespace loopfold::breakout {
namespace {

// Per bundle, its successors and lags, less what a path of two arcs implies. Memory dependences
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

Draft::Draft(const Bundles& bundles, const Schedule& start, Objective objective, int grain)
    : bundles_(bundles),
      ii_(static_cast<int>(start.ii)),
      grain_(grain),
      objective_(objective),
      footprints_(bundles.problem(), start.ii),
      in_slot_(ii_),
      inward_(bundles.size()),
      outward_(bundles.size()),
      waits_(bundles.size()) {
  footprints_.rule_out_by_counting();
  for (int bundle = 0; bundle < bundles.size(); ++bundle) {
    const Time time = start.starts[bundle];
    places_.push_back({time, static_cast<int>(floor_mod(time, ii_)), start.alternatives[bundle],
                       -boundless, boundless});
    in_slot_[places_.back().slot].push_back(bundle);
  }
  add_dependence_rules();
  add_capacity_rules();
  add_assignment_rules();
  sum_rule_ = penalties_.add(1, sum_limit_, tuning::sum_weight);
  for (int bundle = 0; bundle < bundles.size(); ++bundle) {
    hold_uses(bundle, 1);
    if (objective == Objective::weighted) {
      penalties_.take(sum_rule(),
                      bundles.problem().operations[bundle].weight * start.starts[bundle]);
    }
  }
  for (const std::vector<Bundles::Touch>& touches : bundles.values()) {
    Time death = -infinity;
    for (const Bundles::Touch& touch : touches) {
      death = std::max(death, read_time(touch));
    }
    deaths_.push_back(death);
    keep_live(touches.front(), birth(touches.front().value), death);
  }
  if (objective == Objective::stalls) {
    add_waits();
  }
  work_ += 100 * bundles.size() + 2 * penalties_.size();
}

void Draft::add_dependence_rules() {
  const auto lags = essential_lags(bundles_.graph(), ii_, work_);
  for (int from = 0; from < bundles_.size(); ++from) {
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
void Draft::add_capacity_rules() {
  const Problem& problem = bundles_.problem();
  std::vector<std::pair<std::int64_t, std::int64_t>> held(problem.resources.size(), {1, 1});
  for (int bundle = 0; bundle < bundles_.size(); ++bundle) {
    for (const Use& use : footprints_.of(bundle, places_[bundle].mode)) {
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

void Draft::add_waits() {
  for (const Dependence& arc : bundles_.problem().dependences) {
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

void Draft::align_lattices(Random& random) {
  const std::vector<Lattice> lattices = find_lattices(bundles_.problem(), footprints_, ii_);
  if (lattices.empty() || lattices.front().has_gap) {
    return;
  }
  const auto& [step, has_gap, members] = lattices.front();
  const auto& [leader, leader_offset] = members[random.pick(count(members))];
  const Time phase = places_[leader].start + leader_offset;
  for (const auto& [bundle, offset] : members) {
    places_[bundle].step = static_cast<int>(step);
    places_[bundle].phase = static_cast<int>(floor_mod(phase - offset, step));
  }
}

void Draft::limit_registers(int file, std::int64_t limit) {
  const std::int64_t lost = std::exchange(register_limits_[file], limit) - limit;
  for (int slot = 0; slot < ii_; ++slot) {
    penalties_.take(register_rule(file) + slot, lost);
  }
  work_ += ii_;
}

void Draft::limit_sum(std::int64_t limit) {
  penalties_.take(sum_rule(), std::exchange(sum_limit_, limit) - limit);
}

Schedule Draft::schedule() const {
  Schedule schedule{ii_};
  for (const Place& place : places_) {
    schedule.starts.push_back(place.start);
    schedule.alternatives.push_back(place.mode);
  }
  return schedule;
}

Time Draft::death_without(const Bundles::Touch& touch) const {
  if (read_time(touch) < deaths_[touch.value]) {
    return deaths_[touch.value];
  }
  Time death = -infinity;
  for (const Bundles::Touch& other : bundles_.values()[touch.value]) {
    death = other.bundle == touch.bundle ? death : std::max(death, read_time(other));
  }
  return death;
}

std::int64_t Draft::hold_uses(int bundle, int sign) {
  std::int64_t price = further_ != nullptr ? further_->hold(bundle, sign) : 0;
  for (const Use& use : footprints_.of(bundle, places_[bundle].mode)) {
    const int first = places_[bundle].slot + static_cast<int>(use.offset);
    for (int time = first; time < first + use.cycles; ++time) {
      price += penalties_.take(resource_rule(use.resource) + wrap(time), sign * use.amount);
    }
    work_ += 1 + use.cycles;
  }
  return price;
}

void Draft::borrow_uses(int bundle, int sign) {
  if (further_ != nullptr) {
    further_->borrow(bundle, sign);
  }
  for (const Use& use : footprints_.of(bundle, places_[bundle].mode)) {
    const int first = places_[bundle].slot + static_cast<int>(use.offset);
    for (int time = first; time < first + use.cycles; ++time) {
      penalties_.borrow(resource_rule(use.resource) + wrap(time), sign * use.amount);
    }
  }
}

std::int64_t Draft::fill_row(int row, std::int64_t size, Time from, Time to) {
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

std::int64_t Draft::keep_live(const Bundles::Touch& touch, Time from, Time to) {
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

std::int64_t Draft::shift_to(int bundle, Time start) {
  Place& place = places_[bundle];
  const Time shift = start - place.start;
  std::int64_t price = 0;
  for (const Link& link : inward_[bundle]) {
    price += penalties_.take(link.rule, -shift);
  }
  for (const Link& link : outward_[bundle]) {
    price += penalties_.take(link.rule, shift);
  }
  for (const Bundles::Touch& touch : bundles_.touches(bundle)) {
    const Time death = std::max(death_without(touch), read_time(touch) + shift);
    price += keep_live(touch, std::exchange(deaths_[touch.value], death), death);
    price += touch.writes ? keep_live(touch, start + touch.offset, place.start + touch.offset) : 0;
  }
  if (objective_ == Objective::weighted) {
    price += penalties_.take(sum_rule(), bundles_.problem().operations[bundle].weight * shift);
  }
  for (const Wait& wait : waits_[bundle]) {
    const Time waited = cycles_waited(bundle, wait);
    const Time more = std::max<Time>(waited + wait.sign * shift, 0) - std::max<Time>(waited, 0);
    price += penalties_.take(sum_rule(), wait.percent * more);
  }
  std::vector<int>& neighbours = in_slot_[place.slot];
  *std::ranges::find(neighbours, bundle) = neighbours.back();
  neighbours.pop_back();
  place.start = start;
  place.slot = static_cast<int>(floor_mod(start, ii_));
  in_slot_[place.slot].push_back(bundle);
  work_ += 10 + count(inward_[bundle]) + count(outward_[bundle]) + count(neighbours) / 2;
  return price;
}

std::int64_t Draft::apply(const Move& move) {
  Place& place = places_[move.bundle];
  assert(place.earliest <= place.start + move.shift && place.start + move.shift <= place.latest);
  std::int64_t price = hold_uses(move.bundle, -1);
  price += shift_to(move.bundle, place.start + move.shift);
  place.mode = move.mode;
  return price + hold_uses(move.bundle, 1);
}

}  // namespace loopfold::breakout
