// A problem with an issue order, in the forms that its searches share.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "solver/graph/loop.hpp"

namespace loopfold::issue {

/// A set of issue slots, one bit each.
struct SlotSet {
  unsigned bits = 0;

  [[nodiscard]] bool has(Time slot) const { return (bits >> slot & 1U) != 0; }
  [[nodiscard]] int size() const { return std::popcount(bits); }
  [[nodiscard]] int first() const { return std::countr_zero(bits); }
  [[nodiscard]] int last() const { return static_cast<int>(std::bit_width(bits)) - 1; }
  [[nodiscard]] bool covers(SlotSet other) const { return (other.bits & ~bits) == 0; }
  bool operator==(const SlotSet&) const = default;
};

struct Order {
  /// `lowered` is `given` with the least latency of each forwarded dependence, and further orders.
  Order(const Problem& given, const Loop& lowered);

  [[nodiscard]] int size() const { return loop.size(); }
  [[nodiscard]] bool is_staged() const { return loop.features.has_stage_rules(); }
  /// Whether it forbids some gaps in positions between two operations. Any other is a pattern.
  [[nodiscard]] bool is_pairwise(const Hazard& hazard) const {
    return count(hazard.followed_by) == 1 && (hazard.unit != GapUnit::cycles || width == 1);
  }
  [[nodiscard]] SlotSet slots_of(const std::vector<int>& operations) const;
  /// The fewest positions from `from` to `to` that keep the dependence.
  [[nodiscard]] Time least_gap(const Dependence& dependence) const;

  const Problem& stated;
  const Loop& loop;
  const Problem& problem;
  int width;
  std::vector<SlotSet> slots;  ///< Per operation.
  /// Those of the lowered problem, with their stated latencies and forwarding.
  std::vector<Dependence> dependences;
};

/// The positions that each operation may take at one II.
class AllowedPositions {
 public:
  AllowedPositions(const Order& order, Time ii);

  /// False if some operation's slot bounds leave it none.
  [[nodiscard]] bool exist() const;
  [[nodiscard]] bool admit_cycle(int op, Time cycle) const;
  [[nodiscard]] bool admit(int op, Time position) const;
  /// The nearest one, from this position on and up to it.
  [[nodiscard]] Time next(int op, Time position) const;
  [[nodiscard]] Time previous(int op, Time position) const;

 private:
  struct Range {
    Time first;
    Time last;
  };

  const Order& order_;
  Time ii_;
  std::vector<Range> kernel_slots_;
};

/// Whether the operation is outside its home stage when it starts in this cycle.
inline bool is_away(const Operation& operation, Time cycle, Time ii) {
  return operation.home_stage && floor_div(cycle, ii) != *operation.home_stage;
}

/// Whether some iteration of an operation that issues `gap` after a hazard's first follows it.
inline bool is_within(const Follower& follower, Time gap, Time period) {
  return floor_mod(gap - follower.min_gap, period) <= follower.max_gap - follower.min_gap;
}

}  // namespace loopfold::issue
