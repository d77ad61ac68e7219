// For a state whose unit of time is the position: the rules that go by cycles or by issue slots.
// They are the units, the latencies, the allowed, the hazards and the target on the overlap.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/engines/breakout/state.hpp"
#include "solver/lower/relaxation.hpp"

namespace loopfold::issue {

class CycleRules : public breakout::FurtherRules {
 public:
  /// `units` has the uses that the state does not hold itself.
  CycleRules(const Order& order, const Relaxation& relaxation, const Problem& units,
             breakout::State& state);

  void limit_overlap(std::int64_t limit);

  std::int64_t hold(int node, int sign) override;
  void borrow(int node, int sign) override;
  void price(int node, int mode, Time first, std::span<std::int64_t> prices) override;
  void list_conflicted(int rule, std::vector<int>& conflicted) override;
  void list_rivals(int node, std::vector<int>& conflicted) override;

 private:
  /// A dependence, or else two operations of a hazard with one follower.
  struct Pair {
    int from = 0;
    int to = 0;
    const Dependence* dependence = nullptr;
    const Follower* follower = nullptr;
  };

  void add_pair(const Pair& pair);
  void add_hazard(const Hazard& hazard);
  [[nodiscard]] Time cycle(int op) const { return floor_div(positions_[op], order_.width); }
  [[nodiscard]] int node_of(int op) const { return state_.supernodes().node_of(op); }
  [[nodiscard]] bool is_broken(const Pair& pair) const;
  /// The operations of one occurrence of the pattern, if there is one.
  [[nodiscard]] std::vector<int> occurrence(const Hazard& pattern) const;
  std::int64_t settle(int rule, bool is_broken);
  /// Calls `visit(rule, amount)` for each cycle of each of its uses.
  template <typename Visit>
  void visit_uses(int op, int mode, Time start, const Visit& visit) const;
  void price_pair(int op, int index, Time first);
  void price_patterns(int op, Time first, std::span<std::int64_t> prices);
  void list_holders(int rule, std::vector<int>& conflicted);

  const Order& order_;
  breakout::State& state_;
  breakout::Penalties& penalties_;
  Time ii_;
  AllowedPositions allowed_;
  Footprints footprints_;
  std::vector<int> operation_of_;  // Per node.
  std::vector<Time> positions_;
  std::vector<Pair> pairs_;
  std::vector<const Hazard*> patterns_;
  std::vector<std::vector<int>> pairs_of_;  // Per operation, like the next.
  std::vector<std::vector<int>> patterns_of_;
  std::vector<std::vector<int>> holders_;  // Per resource, the operations that may hold it.
  std::vector<std::int64_t> steps_;        // From each start's price to the next.
  // The rules are numbered in this order.
  int first_unit_rule_ = 0;
  int first_pair_rule_ = 0;
  int first_pattern_rule_ = 0;
  int first_position_rule_ = 0;
  int overlap_rule_ = 0;
  std::int64_t overlap_limit_ = breakout::boundless;
};

}  // namespace loopfold::issue
