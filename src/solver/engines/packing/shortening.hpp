// A packing says which operations share a slot, but not in which order the slots come, and an
// arbitrary order wastes half an II on every dependence. This breakout search keeps the packing,
// and mends the dependences that a shorter length breaks. A move takes one slot out of the kernel
// and inserts it elsewhere, and each of its operations then takes the better of the two nearest
// stages. Single operations trade places only where they fit: in a tight packing, an overfull slot
// takes too long to relieve.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/core/random.hpp"
#include "solver/engines/breakout/penalties.hpp"
#include "solver/engines/packing/bins.hpp"

namespace loopfold::packing {

class Shortening {
 public:
  /// The schedule keeps every rule, and begins at 0.
  Shortening(const Loop& loop, const Demands& demands, const Schedule& start, std::uint64_t seed);

  /// A schedule at the same II of at most that length, unless the budget ends first. A later call
  /// goes on from there.
  std::optional<Schedule> run(Time length, Budget& budget);

 private:
  /// `time(to) - time(from) >= lag`. The node after the operations stays at time 0.
  struct Rule {
    int from;
    int to;
    Time lag;
  };
  struct Link {
    int rule;
    int other;
  };
  /// Moves an operation by `shift` cycles, and the others of its slot with it.
  struct Move {
    int op = -1;
    Time shift = 0;
    std::int64_t price = infinity;
    std::vector<Time> bases = {};  // Of the members of its group.
  };

  [[nodiscard]] int origin() const { return count(base_) - 1; }
  [[nodiscard]] Time time(int node) const { return base_[node] + offset_[group_of_[node]]; }
  void add_rule(const Rule& rule);
  void update(int rule);
  void update_group(int group);
  [[nodiscard]] std::int64_t price(int op, Time start) const;
  void consider(int op, Time shift);
  void make_move();
  [[nodiscard]] std::pair<std::int64_t, Time> best_start(int op, int group) const;
  void transfer(int op, int group, Time start);
  /// Moves the operation to another slot, or trades it for one there, if that fits and costs
  /// nothing.
  bool exchange(int op);
  void drift();
  void mend(int rule);

  const Loop& loop_;
  Time ii_;
  Random random_;
  // The first groups are the slots. Each other node is a group of its own.
  std::vector<int> group_of_;
  std::vector<std::vector<int>> members_;
  std::vector<Time> base_;    // Per node.
  std::vector<Time> offset_;  // Per group, so that shifting a slot is one step.
  std::vector<int> in_slot_;  // Per slot of the kernel, its group.
  std::vector<Rule> rules_;
  int first_length_rule_ = 0;
  std::vector<std::vector<Link>> inward_;
  std::vector<std::vector<Link>> outward_;
  // Shifting the slots in between breaks few rules, so those are only found when no other is left.
  breakout::Penalties penalties_;
  Move best_;
  const Demands& demands_;
  std::vector<Amounts> excess_;  // Per slot's group.
  std::vector<Time> saved_;
  int ties_ = 0;
  std::int64_t rounds_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace loopfold::packing
