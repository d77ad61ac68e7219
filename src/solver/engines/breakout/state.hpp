// A schedule under local search, at one II. Every node stays inside the window that the limits
// leave it. Any other rule may be broken: a dependence; a resource, register file or named register
// in one slot; a group of registers; or the objective's target. A move updates them in time
// proportional to what it changes.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "solver/core/footprint.hpp"
#include "solver/core/random.hpp"
#include "solver/engines/breakout/further_rules.hpp"
#include "solver/engines/breakout/penalties.hpp"
#include "solver/engines/breakout/supernodes.hpp"

namespace loopfold::breakout {

struct Move {
  int node = -1;
  int shift = 0;  ///< In cycles, and at most one II.
  int mode = 0;
  std::int64_t price = infinity;
};

class State {
 public:
  /// A dependence as one of its ends sees it. Its rule's room is its slack.
  struct Link {
    int rule = 0;
    int other = 0;
  };
  /// A dependence that can stall, as one of its ends sees it.
  struct Wait {
    int other = 0;
    int sign = 0;  ///< What a later start does to the wait: 1 for the writer, -1 for the reader.
    Time lag = 0;
    std::int64_t percent = 0;
  };
  struct Place {
    Time start = 0;
    int slot = 0;
    int mode = 0;
    Time earliest = 0;
    Time latest = 0;
  };

  /// `start` is of the supernodes, at an II no less than the recurrence bound. It may break any
  /// rule. A cycle has `grain` units of time.
  State(const Supernodes& supernodes, const Schedule& start, Objective objective, int grain = 1);

  /// They have added their penalties, and hold every node.
  void attach(FurtherRules& rules) { further_ = &rules; }
  /// Null if there are none.
  [[nodiscard]] FurtherRules* further() const { return further_; }

  /// Keeps every node within the limits and this length, counted from `origin`, and each
  /// `same_stage` list in one stage. False if it finds no way that the dependences allow.
  bool confine(Time length = infinity, Time origin = 0);
  void limit_registers(int file, std::int64_t limit);
  /// For the objectives that are sums.
  void limit_sum(std::int64_t limit);

  /// Returns the change in cost.
  std::int64_t apply(const Move& move);
  /// Takes a node's uses out of the rules, or puts them back, while its moves are priced.
  void borrow_uses(int node, int sign);

  [[nodiscard]] const Supernodes& supernodes() const { return supernodes_; }
  [[nodiscard]] int ii() const { return ii_; }
  [[nodiscard]] int grain() const { return grain_; }
  [[nodiscard]] Objective objective() const { return objective_; }
  [[nodiscard]] const Footprints& footprints() const { return footprints_; }
  [[nodiscard]] const Penalties& penalties() const { return penalties_; }
  Penalties& penalties() { return penalties_; }
  [[nodiscard]] const Place& place(int node) const { return places_[node]; }
  [[nodiscard]] const std::vector<int>& in_slot(int slot) const { return in_slot_[slot]; }
  [[nodiscard]] const std::vector<Link>& inward(int node) const { return inward_[node]; }
  [[nodiscard]] const std::vector<Link>& outward(int node) const { return outward_[node]; }
  [[nodiscard]] const std::vector<Wait>& waits(int node) const { return waits_[node]; }
  /// Negative if the late value would be in time.
  [[nodiscard]] Time cycles_waited(int node, const Wait& wait) const {
    return wait.lag + wait.sign * (places_[node].start - places_[wait.other].start);
  }
  [[nodiscard]] Schedule schedule() const;

  /// When this touch reads the value.
  [[nodiscard]] Time read_time(const Supernodes::Touch& touch) const {
    return places_[touch.node].start + std::max(touch.distance * ii_, touch.earliest_death);
  }
  [[nodiscard]] Time birth(int value) const {
    const Supernodes::Touch& writer = supernodes_.values()[value].front();
    return places_[writer.node].start + writer.offset;
  }
  [[nodiscard]] Time death(int value) const { return deaths_[value]; }
  /// When the value would die without this touch.
  [[nodiscard]] Time death_without(const Supernodes::Touch& touch) const;

  /// Per web; -1 until it has one.
  [[nodiscard]] const std::vector<int>& registers() const { return registers_; }
  /// Returns the change in cost.
  std::int64_t assign(int web, int name);
  /// What that would cost a web that has no register.
  std::int64_t price_register(int web, int name);
  /// Those that hold the named register of this rule in its slot.
  std::vector<int> webs_in(int rule);
  /// The rows are the register files, and then their named registers. -1 if the value has none.
  [[nodiscard]] int named_row(int value) const {
    const int web = supernodes_.web_of(value);
    return web < 0 || registers_[web] < 0
               ? -1
               : first_named_row_[supernodes_.webs()[web].file] + registers_[web];
  }
  [[nodiscard]] int files() const { return count(register_limits_); }

  // The rules are numbered in this order. A resource or row has one for each slot.
  [[nodiscard]] int dependence_rules() const { return count(ends_); }
  [[nodiscard]] std::pair<int, int> ends(int rule) const { return ends_[rule]; }
  [[nodiscard]] int resource_rule(int resource) const { return count(ends_) + resource * ii_; }
  [[nodiscard]] int register_rule(int row) const { return first_register_rule_ + row * ii_; }
  [[nodiscard]] int group_rule(int group) const { return first_group_rule_ + group; }
  [[nodiscard]] int sum_rule() const { return sum_rule_; }

  /// For a time from `-ii` to below `2 * ii`.
  [[nodiscard]] int wrap(int time) const {
    return time < 0 ? time + ii_ : time - (time >= ii_ ? ii_ : 0);
  }

  void charge(std::int64_t ticks) { work_ += ticks; }
  std::int64_t take_work() { return std::exchange(work_, 0); }

 private:
  void add_dependence_rules();
  void add_capacity_rules();
  void add_assignment_rules();
  void add_waits();
  int group_excess(int group);
  /// Per node, the earliest and the negated latest start. False if some window is empty.
  bool find_windows(Time length, Time origin, bool keeps_stages, std::vector<Time>& earliest,
                    std::vector<Time>& negated_latest);
  std::int64_t fill_row(int row, std::int64_t size, Time from, Time to);
  std::int64_t hold_uses(int node, int sign);
  /// Makes a value live, or no longer live if `to` is before `from`, between two times.
  std::int64_t keep_live(const Supernodes::Touch& touch, Time from, Time to);
  std::int64_t shift_to(int node, Time start);

  const Supernodes& supernodes_;
  int ii_;
  int grain_;
  Objective objective_;
  Footprints footprints_;
  Penalties penalties_;
  std::vector<Place> places_;
  std::vector<std::vector<int>> in_slot_;
  std::vector<std::vector<Link>> inward_;
  std::vector<std::vector<Link>> outward_;
  std::vector<std::vector<Wait>> waits_;
  std::vector<std::pair<int, int>> ends_;
  std::vector<Time> deaths_;
  std::vector<std::int64_t> register_limits_;
  std::int64_t sum_limit_ = boundless;
  std::vector<int> registers_;
  std::vector<int> first_named_row_;  // Per file.
  int first_register_rule_ = 0;
  int first_group_rule_ = 0;
  int sum_rule_ = 0;
  FurtherRules* further_ = nullptr;
  std::int64_t work_ = 0;
};

}  // namespace loopfold::breakout
